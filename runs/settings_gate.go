package runs

import "os"

// Gate is the table [jobs.NAME.gate]: what holds a converged run back from `latest`. A zero
// threshold takes its default. docs/operations.md describes the checks.
type Gate struct {
	// Enabled is, by default, whether the job says end = "latest".
	Enabled *bool `toml:"enabled" json:"enabled,omitempty"`
	// Lost is how many periods an observable, or the sample, may lose.
	Lost int `toml:"lost" json:"lost,omitempty"`
	// Revision bounds the revision of one value, and Drift the root mean square of an observable's
	// revisions, both in standard deviations of that observable.
	Revision float64 `toml:"revision" json:"revision,omitempty"`
	Drift    float64 `toml:"drift" json:"drift,omitempty"`
	// Observation bounds a new value's distance from the last posterior's forecast, in standard deviations of that forecast.
	Observation float64 `toml:"observation" json:"observation,omitempty"`
	// Move bounds the change of a posterior mean, in the last posterior's standard deviations.
	Move float64 `toml:"move" json:"move,omitempty"`
}

// On reports whether the job is gated.
func (g Gate) On() bool { return g.Enabled != nil && *g.Enabled }

// Held reports whether the gate found surprises in the run, and nobody has accepted them.
func (r *Run) Held() bool {
	_, err := os.Stat(r.Path(AcceptedFile))
	return len(r.Manifest.Surprises) > 0 && err != nil
}
