package runs

import (
	"encoding/json"
	"math"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
)

// FormatVersion is the version of the run folder that this program writes, and the newest it reads.
const FormatVersion = 1

// Manifest is manifest.json: all that is known about a run besides its data, draws and summary.
type Manifest struct {
	FormatVersion  int       `json:"format_version"`
	ProgramVersion string    `json:"program_version"`
	Kernels        string    `json:"kernels"` // the arithmetic in use, on which the last bits of the draws depend
	Job            string    `json:"job"`
	RunID          string    `json:"run_id"`
	Started        time.Time `json:"started"`
	Finished       time.Time `json:"finished"`

	Converged bool `json:"converged"`
	// Problems say, a sentence each, why the run is not converged.
	Problems []string `json:"problems,omitempty"`
	// LocalPeak says that a peak of far greater mass was found and not sampled. Mode.Peaks has it.
	LocalPeak bool `json:"local_peak"`
	// ModeOnly marks a run that stopped at the mode. It has no draws, its summary has only Mode and SD,
	// and Converged says that the search settled. Under MaximumLikelihood that is always so, and
	// each log posterior is a log likelihood.
	ModeOnly          bool `json:"mode_only,omitempty"`
	MaximumLikelihood bool `json:"maximum_likelihood,omitempty"`
	// Experiment marks a run with --end, --as-of, --data or --mode-only, or a repeated one.
	Experiment bool `json:"experiment,omitempty"`
	// Surprises are why the gate held the run back from `latest`, whether or not it was accepted afterwards.
	Surprises []Surprise `json:"surprises,omitempty"`
	// Evaluations counts posterior evaluations in mode search, warm-up and sampling.
	Evaluations int64 `json:"evaluations"`
	// SamplingSeconds is the wall-clock time of the same three stages.
	SamplingSeconds float64 `json:"sampling_seconds"`
	Seed            int64   `json:"seed"`

	// Simulated marks a run on simulated series. Truth then holds the values that made them, in
	// the order of Parameters.
	Simulated bool      `json:"simulated"`
	Truth     []float64 `json:"truth,omitempty"`

	// Settings is the job after flags and defaults were applied.
	Settings  Settings `json:"settings"`
	ModelFile string   `json:"model_file"` // the copy in the run folder
	Hashes    Hashes   `json:"hashes"`
	// ModelFiles lists every file that the model read, all of which are written into that copy.
	ModelFiles []string `json:"model_files,omitempty"`
	// Notices say what the model's file asked for that was skipped or assumed.
	Notices []string `json:"notices,omitempty"`

	Sample data.Span           `json:"sample"`
	Origin Origin              `json:"origin"`
	Series []ingest.SeriesInfo `json:"series,omitempty"` // empty when the observables came ready
	// Means holds what `demean` took from each observable, in the order of the table's columns.
	Means []float64 `json:"means_removed,omitempty"`

	Parameters []string   `json:"parameters"`
	Mode       *Mode      `json:"mode,omitempty"`
	Sampling   Sampling   `json:"sampling"`
	WarmStart  *WarmStart `json:"warm_start,omitempty"`
	Changes    *Changes   `json:"changes,omitempty"` // since the job's last converged run; nil on its first
}

// Hashes are SHA-256 sums in hexadecimal. A job whose hashes all equal its last run's is unchanged.
type Hashes struct {
	Model       string `json:"model"`
	Observables string `json:"observables"`
	Settings    string `json:"settings"`
	Program     string `json:"program"`
}

// Origin says where the observables came from. With no field set they were downloaded.
type Origin struct {
	From   string    `json:"from,omitempty"` // a folder of raw series
	Data   string    `json:"data,omitempty"` // a file of ready observables
	AsOf   time.Time `json:"as_of,omitzero"`
	Repeat string    `json:"repeat,omitempty"` // the id of the run that this one repeats
}

// Mode is the highest point of the posterior that was found, in the model's own parameters.
type Mode struct {
	Point        []float64 `json:"point"`
	LogPosterior float64   `json:"log_posterior"`
	// Covariance is the inverse of the curvature there, by rows.
	Covariance [][]float64 `json:"covariance,omitempty"`
	Warnings   []string    `json:"warnings,omitempty"`
	// Laplace approximates the log marginal likelihood. It is nil without priors or a regular mode.
	Laplace *float64 `json:"laplace,omitempty"`
	// Peaks lists those that the search found, the heaviest first, when there are several.
	Peaks []Peak `json:"peaks,omitempty"`
	// Saved is the mode in the model's mode_file.
	Saved *SavedMode `json:"saved,omitempty"`
}

// Peak is a local maximum of the posterior.
type Peak struct {
	Point        []float64 `json:"point"`
	LogPosterior float64   `json:"log_posterior"`
	LogMass      float64   `json:"log_mass"` // by a normal approximation, less that of the heaviest peak
	Sampled      bool      `json:"sampled"`
	// FoundBy is the earlier run whose search found the peak, on its data. A warm start looks for none.
	FoundBy string `json:"found_by,omitempty"`
}

// SavedMode is a mode that another program found, and our log posterior there.
type SavedMode struct {
	File         string    `json:"file"`
	Point        []float64 `json:"point"`
	LogPosterior Number    `json:"log_posterior"` // NaN where the point is rejected
}

// Surprise is one reason for which the gate holds a run back.
type Surprise struct {
	Check   string      `json:"check"`             // "lost", "shrunk", "revision", "observation" or "move"
	Subject string      `json:"subject,omitempty"` // a series, an observable or a parameter
	Period  data.Period `json:"period,omitzero"`
	Size    Number      `json:"size"` // a count of periods, or standard deviations
	Text    string      `json:"text"` // all of that, as a sentence
}

// Sampling describes what the sampler did.
type Sampling struct {
	Sampler string `json:"sampler"`
	Chains  int    `json:"chains"`
	Draws   int    `json:"draws"`   // kept of each chain
	Warmup  int    `json:"dropped"` // sweeps that each chain discarded after the adaptation, which is itself never kept
	Thin    int    `json:"thin"`    // sweeps for each draw kept
	Blocks  int    `json:"blocks"`
	// Acceptance is the share of random-block proposals that each chain accepted, and FittedAcceptance
	// that of the proposals from the fitted density, over all chains. Under smc there is one
	// Acceptance for all the runs, and under nuts it is each chain's mean accept_stat__.
	Acceptance        []float64 `json:"acceptance"`
	FittedAcceptance  float64   `json:"fitted_acceptance"`
	SeveralPeaks      bool      `json:"several_peaks"` // the chains jumped between separate peaks
	ModeEvaluations   int64     `json:"mode_evaluations"`
	WarmupEvaluations int64     `json:"warmup_evaluations"`
	Warnings          []string  `json:"warnings,omitempty"` // of the warm-up, and the warm start's caveats
	// Rejections counts the proposals at which the posterior was undefined.
	Rejections       []Rejection `json:"rejections,omitempty"`
	MultivariatePSRF Number      `json:"multivariate_psrf"`
	// LogMarginal is sequential Monte Carlo's estimate, and nil under the other samplers.
	LogMarginal *Estimate `json:"log_marginal_likelihood,omitempty"`
	// Restarts counts the times that the chains found a new region, and the kept draws began afresh.
	Restarts int `json:"restarts,omitempty"`
	// Gradients counts the evaluations behind the kept draws that gave the exact gradient too.
	Gradients int64 `json:"gradients,omitempty"`
	// Trees is nil unless the sampler is nuts.
	Trees *Trees `json:"trees,omitempty"`
}

// Trees sums up the no-U-turn sampler's steps to the kept draws.
type Trees struct {
	StepSize  float64 `json:"step_size"`
	Divergent int     `json:"divergent"`
	MeanDepth float64 `json:"mean_depth"`
	MaxDepth  int     `json:"max_depth"`
	Saturated int     `json:"saturated"` // trees that stopped at the limit on depth, and not at a U-turn
}

// Rejection counts the proposals that failed for one cause.
type Rejection struct {
	Cause string `json:"cause"`
	Count int64  `json:"count"`
}

// Estimate is a value with its Monte Carlo standard error.
type Estimate struct {
	Value Number `json:"value"`
	Error Number `json:"standard_error"`
}

// WarmStart is what a run took from an earlier one. With the seed, it fixes the draws.
type WarmStart struct {
	RunID string `json:"run_id"`
	Hash  string `json:"hash"` // of WarmStartFile, which holds the draws taken
	// Caveats repeat what the last cold search said of a higher peak, since a warm one looks for none.
	Caveats []string `json:"caveats,omitempty"`
	Peaks   []Peak   `json:"peaks,omitempty"` // those that the Caveats speak of
	// Before counts the warm starts in a row that came before this one.
	Before int `json:"before,omitempty"`
}

// Number is a float64 that JSON holds as null when it is not finite. Null reads as NaN.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(text, (*float64)(n))
}
