package runs

import (
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
)

// Settings is a table [jobs.NAME] of pipeline.toml. Its paths are as written there.
type Settings struct {
	Name  string `toml:"-" json:"name"`
	Title string `toml:"title" json:"title,omitempty"`
	Model string `toml:"model" json:"model"`
	// Macros define the model's macro variables, each as "name=value".
	Macros []string `toml:"macros" json:"macros,omitempty"`
	// ModeOnly stops the job at the mode.
	ModeOnly  bool   `toml:"mode_only" json:"mode_only,omitempty"`
	Published string `toml:"published" json:"published,omitempty"`

	// Data is a file of ready observables, in place of the formulas.
	Data string `toml:"data" json:"data,omitempty"`
	ingest.Reading

	// Events is a formula. The sample then has a row for each day on which it has a value.
	Events  string      `toml:"events" json:"events,omitempty"`
	Start   data.Period `toml:"start" json:"start,omitzero"`
	End     End         `toml:"end" json:"end,omitzero"`
	Demean  bool        `toml:"demean" json:"demean"`
	Missing []data.Span `toml:"missing" json:"missing,omitempty"`

	Define      []ingest.Formula `toml:"-" json:"define,omitempty"`
	Observables []ingest.Formula `toml:"-" json:"observables,omitempty"`
	Priors      []Prior          `toml:"-" json:"priors,omitempty"`

	Sampler Sampler `toml:"sampler" json:"sampler"`
	Gate    Gate    `toml:"gate" json:"gate,omitzero"`
	Report  Report  `toml:"report" json:"report"`
}

// End is the last period of a sample. The zero End, written "latest", follows the data.
type End struct {
	data.Period
	Latest bool // it was written so, and not just left out
}

// UnmarshalText reads a period or "latest".
func (e *End) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), "latest") {
		*e = End{Latest: true}
		return nil
	}
	e.Latest = false
	return e.Period.UnmarshalText(text)
}

// Files lists the files, besides model and data, that a job's results draw on.
func (j Settings) Files() []string {
	if j.Published == "" {
		return j.Report.files()
	}
	return append([]string{j.Published}, j.Report.files()...)
}

// The samplers.
const (
	Metropolis     = "mh"     // adaptive random-block Metropolis-Hastings, until converged
	MayaProtocol   = "maya"   // the two-step protocol of Maya (2021)
	AmaralProtocol = "amaral" // the protocol of Amaral (2021)
	SMC            = "smc"    // sequential Monte Carlo
	NUTS           = "nuts"   // the no-U-turn sampler
)

// Samplers lists the names that Sampler.Name takes.
var Samplers = []string{Metropolis, MayaProtocol, AmaralProtocol, SMC, NUTS}

// Sampler is the table [jobs.NAME.sampler]. A zero field takes the sampler's default.
type Sampler struct {
	Name     string  `toml:"name" json:"name"`
	Seed     *int64  `toml:"seed" json:"seed"`
	Chains   int     `toml:"chains" json:"chains"`
	Draws    int     `toml:"draws" json:"draws"` // kept of each chain; 0 samples until converged
	MaxDraws int     `toml:"max_draws" json:"max_draws"`
	Warmup   int     `toml:"warmup" json:"warmup"`
	Drop     int     `toml:"drop" json:"drop"`
	Thin     int     `toml:"thin" json:"thin"`
	Blocks   int     `toml:"blocks" json:"blocks"`
	RHat     float64 `toml:"rhat" json:"rhat"`
	ESS      float64 `toml:"ess" json:"ess"`

	// Starts and HighestPeak steer the mode search.
	Starts      int  `toml:"starts" json:"starts"`
	HighestPeak bool `toml:"highest_peak" json:"highest_peak"`
}
