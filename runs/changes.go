package runs

import (
	"math"
	"slices"

	"github.com/lastro/lastro/data"
)

// Changes is how a run differs from an earlier one.
type Changes struct {
	Previous string `json:"previous"` // the earlier run's id
	Model    bool   `json:"model"`
	Settings bool   `json:"settings"`
	Program  bool   `json:"program"`
	// Observables lists those in which any value is new, revised or gone.
	Observables []Revision `json:"observables"`
	// Parameters lists those that both runs estimate.
	Parameters []Move `json:"parameters"`
	// AtModes says that a run has no draws, so that Parameters holds both runs' modes in place of means.
	AtModes bool `json:"at_modes,omitempty"`
}

// Revision is how one observable changed.
type Revision struct {
	Observable string        `json:"observable"`
	New        []data.Period `json:"new,omitempty"`
	Revised    []data.Period `json:"revised,omitempty"`
	Removed    []data.Period `json:"removed,omitempty"`
	// Largest is the revision, new less old, of the greatest size, and At its period.
	Largest float64     `json:"largest_revision"`
	At      data.Period `json:"largest_at,omitzero"`
}

// Move is how one parameter's posterior mean changed.
type Move struct {
	Parameter string `json:"parameter"`
	Old       Number `json:"old_mean"`
	New       Number `json:"new_mean"`
	// InSD is the move over the earlier posterior's standard deviation.
	InSD Number `json:"move_in_sd"`
	// InMCSE is the move over the Monte Carlo error of the difference of two independent runs.
	InMCSE Number `json:"move_in_mcse"`
}

// BeyondNoise reports whether Monte Carlo error is an unlikely cause of the move. The limit is
// three errors and not two, because a run has dozens of parameters.
func (m Move) BeyondNoise() bool { return math.Abs(float64(m.InMCSE)) > 3 }

// Compare returns what changed from one run to another.
func Compare(earlier, later *Run) (*Changes, error) {
	a, b := earlier.Manifest.Hashes, later.Manifest.Hashes
	c := &Changes{Previous: earlier.Manifest.RunID, Model: a.Model != b.Model, Settings: a.Settings != b.Settings, Program: a.Program != b.Program}
	var tables [2]*data.Table
	var summaries [2][]Summary
	for i, r := range []*Run{earlier, later} {
		var err error
		if tables[i], err = r.Observables(); err != nil {
			return nil, err
		}
		if summaries[i], err = r.Summary(); err != nil {
			return nil, err
		}
	}
	c.Observables = revisions(tables[0], tables[1], earlier.Manifest.Means, later.Manifest.Means)
	c.Parameters, c.AtModes = moves(summaries[0], summaries[1]), earlier.Manifest.ModeOnly || later.Manifest.ModeOnly
	return c, nil
}

// revisions puts back the means that `demean` took, since one new value would otherwise revise all the others.
func revisions(earlier, later *data.Table, earlierMeans, laterMeans []float64) []Revision {
	names := later.Names()
	for _, name := range earlier.Names() {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	changed := []Revision{}
	for _, name := range names {
		r := Revision{Observable: name}
		was, is := observed(earlier, name), observed(later, name)
		oldMean, mean := meanOf(earlier, earlierMeans, name), meanOf(later, laterMeans, name)
		for t := range later.Len() {
			p := later.Period(t)
			old, had := was[p]
			value, has := is[p]
			change, rounding := value-old+(mean-oldMean), 0.0
			if mean != oldMean {
				rounding = 1e-14 * (math.Abs(value) + math.Abs(mean) + math.Abs(oldMean))
			}
			switch {
			case has && !had:
				r.New = append(r.New, p)
			case has && math.Abs(change) > rounding:
				r.Revised = append(r.Revised, p)
				if math.Abs(change) > math.Abs(r.Largest) {
					r.Largest, r.At = change, p
				}
			}
		}
		for t := range earlier.Len() {
			p := earlier.Period(t)
			_, had := was[p]
			if _, has := is[p]; had && !has {
				r.Removed = append(r.Removed, p)
			}
		}
		if len(r.New)+len(r.Revised)+len(r.Removed) > 0 {
			changed = append(changed, r)
		}
	}
	return changed
}

func meanOf(table *data.Table, means []float64, name string) float64 {
	if i := slices.Index(table.Names(), name); i >= 0 && i < len(means) {
		return means[i]
	}
	return 0
}

func observed(table *data.Table, name string) map[data.Period]float64 {
	column, _ := table.Column(name)
	values := make(map[data.Period]float64, len(column))
	for t, v := range column {
		if !math.IsNaN(v) {
			values[table.Period(t)] = v
		}
	}
	return values
}

func moves(earlier, later []Summary) []Move {
	moved := []Move{}
	for _, b := range later {
		i := slices.IndexFunc(earlier, func(a Summary) bool { return a.Parameter == b.Parameter })
		if i < 0 {
			continue
		}
		a := earlier[i]
		if math.IsNaN(a.Mean + b.Mean) { // One of the runs stopped at the mode.
			a.Mean, b.Mean = a.Mode, b.Mode
		}
		d := b.Mean - a.Mean
		moved = append(moved, Move{
			Parameter: b.Parameter, Old: Number(a.Mean), New: Number(b.Mean),
			InSD: Number(d / a.SD), InMCSE: Number(d / math.Hypot(a.MCSEMean, b.MCSEMean)),
		})
	}
	return moved
}
