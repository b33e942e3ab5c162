package jobfolder

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/runs"
)

// The files for operators in a job's folder.
const (
	StatusFile  = "status.json"
	MetricsFile = "metrics.prom"
)

// State is how far an attempt at a job has come.
type State string

// The states. One that stays Running with the lock free was killed.
const (
	Queued       State = "queued"
	Running      State = "running"
	Converged    State = "converged"
	Unchanged    State = "unchanged"
	NotConverged State = "not_converged"
	Held         State = "held"
	Interrupted  State = "interrupted"
	Failed       State = "failed"
)

var states = []State{Queued, Running, Converged, Unchanged, NotConverged, Held, Interrupted, Failed}

// Attempt is one invocation of a job.
type Attempt struct {
	Job      string    `json:"job"`
	State    State     `json:"state"`
	Message  string    `json:"message,omitempty"`
	RunID    string    `json:"run_id,omitempty"`
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished,omitzero"`
	// StaleSeries and FallbackSeries name the series that are overdue, and those whose download failed.
	StaleSeries    []string `json:"stale_series,omitempty"`
	FallbackSeries []string `json:"fallback_series,omitempty"`
	// LocalPeak and Surprises are those of the attempt's run.
	LocalPeak bool            `json:"local_peak"`
	Surprises []runs.Surprise `json:"surprises,omitempty"`
}

// Status is status.json: the last attempt, and what `latest` is after it.
type Status struct {
	FormatVersion int `json:"format_version"`
	Attempt
	// LastSuccess is when an attempt last ended Converged or Unchanged.
	LastSuccess time.Time  `json:"last_success,omitzero"`
	Latest      *LatestRun `json:"latest"`
}

// LatestRun is the gist of a job's `latest`.
type LatestRun struct {
	RunID           string      `json:"run_id"`
	Finished        time.Time   `json:"finished"`
	SampleEnd       data.Period `json:"sample_end"`
	Evaluations     int64       `json:"evaluations"`
	SamplingSeconds float64     `json:"sampling_seconds"`
	MaxRHat         runs.Number `json:"max_rhat"`
	MinESS          runs.Number `json:"min_ess"`
	LocalPeak       bool        `json:"local_peak"`
}

// Status reads the status file.
func (f Folder) Status() (Status, error) {
	var s Status
	content, err := os.ReadFile(f.path(StatusFile))
	if err == nil {
		err = json.Unmarshal(content, &s)
	}
	return s, err
}

// Record writes the status and metrics files, and a copy of the latter in metricsDir if one is given.
func (f Folder) Record(a Attempt, metricsDir string) error {
	before, _ := f.Status() // Without one, no success is known.
	s := Status{FormatVersion: 1, Attempt: a, LastSuccess: before.LastSuccess, Latest: f.gist()}
	if a.State == Converged || a.State == Unchanged {
		s.LastSuccess = a.Finished
	}
	content, err := json.MarshalIndent(s, "", "  ")
	if err != nil {
		return err
	}
	metrics := s.metrics()
	err = errors.Join(atomicfile.WriteBytes(f.path(StatusFile), append(content, '\n')), atomicfile.WriteBytes(f.path(MetricsFile), metrics))
	if metricsDir != "" {
		err = errors.Join(err, os.MkdirAll(metricsDir, 0o777), atomicfile.WriteBytes(filepath.Join(metricsDir, "lastro_"+a.Job+".prom"), metrics))
	}
	return err
}

// gist returns nil when there is no `latest` that can be read.
func (f Folder) gist() *LatestRun {
	run, _ := f.Latest()
	if run == nil {
		return nil
	}
	rows, err := run.Summary()
	if err != nil {
		return nil
	}
	rhat, ess := math.Inf(-1), math.Inf(1)
	for _, r := range rows {
		if r.SD > 0 { // A fixed parameter has no diagnostics.
			rhat, ess = max(rhat, r.RHat), min(ess, r.ESSBulk, r.ESSTail)
		}
	}
	m := run.Manifest
	if m.ModeOnly {
		rhat, ess = math.NaN(), math.NaN()
	}
	return &LatestRun{
		RunID: m.RunID, Finished: m.Finished, SampleEnd: m.Sample.Last, Evaluations: m.Evaluations,
		SamplingSeconds: m.SamplingSeconds, MaxRHat: runs.Number(rhat), MinESS: runs.Number(ess), LocalPeak: m.LocalPeak,
	}
}
