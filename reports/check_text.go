package reports

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/lastro/lastro/runs"
)

// widestMatrix is the most variables whose correlations fit a terminal.
const widestMatrix = 12

// WriteText prints the report for a person. The caller tells of Error and of Notices.
func (r *ModelCheck) WriteText(w io.Writer) error {
	if r.Error != "" {
		return nil
	}
	tables := []*Table{r.variableTable(), r.correlationTable(), r.eigenvalueTable()}
	if r.model.Chains != nil {
		tables = []*Table{r.regimeTable(), r.steadyStateTable(), r.variableTable(), r.correlationTable()}
	}
	return writeTables(w, tables, r.verdict()...)
}

func (r *ModelCheck) verdict() []string {
	var lines []string
	say := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	if r.Gap != nil || r.Order == 2 {
		say("%s.", r.method)
	}
	say("Status: %s (%s).", r.Status, r.Explanation)
	if r.MSSRadius != nil && r.Regimes[0].Constant != nil {
		say("Spectral radii: %.6f, stable below 1; forward %.6f, unique below 1.", *r.MSSRadius, *r.ForwardRadius)
	}
	if r.NoMoments != "" {
		say("%s.", capital(r.NoMoments))
	}
	if r.Sample != nil {
		lines = append(lines, r.Sample.notes()...)
	} else if r.Order == 2 && r.Mean != nil {
		say("Means are of second order. As in Dynare, the other moments are of first.")
	}
	if r.UnitRoot != nil {
		say("A unit root leaves these without moments: %s. Estimation needs diffuse_filter.", strings.Join(r.UnitRoot, ", "))
	}
	if r.Singular {
		say("Stochastically singular: more observables (%d) than shocks and measurement errors (%d), so there is no likelihood.", len(r.Observables), r.Disturbances)
	} else if r.Observables != nil {
		say("Observables: %d. Shocks and measurement errors: %d.", len(r.Observables), r.Disturbances)
	}
	if r.Identification != nil {
		lines = append(lines, r.Identification.lines()...)
	}
	return lines
}

func (r *ModelCheck) variableTable() *Table {
	if r.SteadyState == nil && r.Std == nil {
		return nil
	}
	mean, sd := r.Mean, "sd"
	if r.Regimes == nil {
		mean = nil // It is the steady state.
	}
	if r.model.Options.LogLinear {
		sd = "sd of log"
	}
	return tableByName("", "variable", r.Variables, namedColumn{"steady state", r.SteadyState}, namedColumn{"mean", mean},
		namedColumn{"error", r.MeanError}, namedColumn{sd, r.Std}, namedColumn{"autocorrelation", r.Autocorrelation})
}

// correlationTable shows every variable if they fit, and otherwise the observables. JSON has them all.
func (r *ModelCheck) correlationTable() *Table {
	shown := r.Variables
	if len(shown) > widestMatrix {
		shown = r.Observables
	}
	if r.Correlations == nil || len(shown) < 2 || len(shown) > widestMatrix {
		return nil
	}
	t := &Table{Title: "Correlations", Columns: Columns("", append([]string{""}, shown...)...)}
	for _, a := range shown {
		t.Rows = append(t.Rows, append([]Cell{Text(a)}, each(shown, func(b string) Cell { return Number(float64(r.Correlations[a][b]), 3) })...))
	}
	return t
}

func (r *ModelCheck) eigenvalueTable() *Table {
	if len(r.Eigenvalues) == 0 {
		return nil
	}
	return &Table{Title: "Eigenvalues", Columns: Columns("", "modulus", "real", "imaginary"), Rows: each(r.Eigenvalues, func(e Eigenvalue) []Cell {
		return []Cell{anySize(e.Modulus), anySize(e.Real), anySize(e.Imaginary)}
	})}
}

func (r *ModelCheck) regimeTable() *Table {
	t := &Table{Title: "Regimes, and the probability of the next at each one's steady state", Columns: Columns("", "")}
	for i, regime := range r.Regimes {
		t.Columns = append(t.Columns, Columns("", "to "+strconv.Itoa(i+1))...)
		t.Rows = append(t.Rows, append([]Cell{Text(r.model.RegimeName(i))}, each(regime.Transition, anySize)...))
	}
	add := func(header string, value func(RegimeCheck) *runs.Number) {
		if value(r.Regimes[0]) == nil {
			return
		}
		t.Columns = append(t.Columns, Columns("", header)...)
		for i, regime := range r.Regimes {
			t.Rows[i] = append(t.Rows[i], Number(100*float64(*value(regime)), 2))
		}
	}
	add("% of time", func(c RegimeCheck) *runs.Number { return c.Time })
	add("error", func(c RegimeCheck) *runs.Number { return c.TimeError })
	return t
}

func (r *ModelCheck) steadyStateTable() *Table {
	var columns []namedColumn
	for i, regime := range r.Regimes {
		columns = append(columns, namedColumn{"regime " + strconv.Itoa(i+1), regime.SteadyState})
	}
	return tableByName("Steady states", "variable", r.Variables, columns...)
}

func (i *Identification) lines() []string {
	switch {
	case i.Skipped != "":
		return []string{"Identification was not tested: " + i.Skipped + "."}
	case i.Rank == i.Parameters:
		return []string{fmt.Sprintf("Identification: the rank is full, %d of %d, at the initial values.", i.Rank, i.Parameters)}
	}
	lines := []string{fmt.Sprintf("Identification: the rank is %d for %d parameters at the initial values. Not identified:", i.Rank, i.Parameters)}
	for _, name := range i.NoEffect {
		lines = append(lines, "  "+name+" has no effect on the observables")
	}
	for _, group := range i.Confounded {
		lines = append(lines, "  "+strings.Join(group, ", ")+" can offset each other")
	}
	return lines
}
