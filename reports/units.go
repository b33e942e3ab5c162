package reports

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/runs"
)

// Units are those of a run's observed variables. Other variables, and shocks, are always in the model's.
type Units string

// The two differ in a job with `demean` or `data_scale`.
const (
	ModelUnits Units = "model" // as the model was estimated
	DataUnits  Units = "data"  // as the report shows them: with the means back, and times the scale
)

// A conversion takes observed variables from the model's units to the data's. The zero one changes nothing.
type conversion struct {
	observed []string
	means    []float64 // nil unless the job demeans
	scale    float64
	logs     bool // under loglinear, which no conversion undoes
}

func newConversion(m *runs.Manifest, observables *data.Table, logs bool) (conversion, error) {
	c := conversion{observables.Names(), m.Means, cmp.Or(m.Settings.Report.DataScale, 1), logs}
	if c.means != nil && len(c.means) != len(c.observed) {
		return c, badinput.Errorf("the manifest's means do not match the run's observables")
	}
	return c, nil
}

func (c conversion) demeaned() bool { return c.means != nil }

func (c conversion) scaled() bool { return c.scale != 1 && c.scale != 0 }

// of returns what is added to a variable, and what the sum is then multiplied by.
func (c conversion) of(name string) (mean, scale float64) {
	i := slices.Index(c.observed, name)
	if i < 0 {
		return 0, 1
	}
	if c.demeaned() {
		mean = c.means[i]
	}
	return mean, c.scale
}

func (c conversion) scaleOf(name string) float64 {
	_, scale := c.of(name)
	return scale
}

func (c conversion) inDataUnits(name string, levels []float64) []float64 {
	mean, scale := c.of(name)
	return each(levels, func(v float64) float64 { return (v + mean) * scale })
}

func (c conversion) inModelUnits(name string, levels []float64) []float64 {
	mean, scale := c.of(name)
	return each(levels, func(v float64) float64 { return v/scale - mean })
}

// table is inDataUnits for each column.
func (c conversion) table(t *data.Table) (*data.Table, error) {
	return t.WithColumns(t.Names(), each(t.Names(), func(name string) []float64 {
		column, _ := t.Column(name)
		return c.inDataUnits(name, column)
	}))
}

// unitsNote says what inDataUnits does, after a space.
func (c conversion) unitsNote() (note string) {
	if c.logs {
		note = " Under loglinear, the variables are in logs."
	}
	if c.demeaned() {
		note += " The observables have their sample means back."
	}
	return note + c.scaleNote()
}

func (c conversion) scaleNote() string {
	if !c.scaled() {
		return ""
	}
	return fmt.Sprintf(" The observables are multiplied by %g.", c.scale)
}

// label names the units in a few words.
func (c conversion) label(u Units) string {
	label := "in the " + string(u) + "'s units"
	if c.logs {
		label += ", in logs"
	}
	switch {
	case u == ModelUnits && c.demeaned():
		return label + ": observables less their sample means"
	case u == DataUnits && c.scaled():
		return fmt.Sprintf("%s, with observables times %g", label, c.scale)
	}
	return label
}
