package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
	"github.com/lastro/lastro/sovereign"
)

// sovereignResult is what `estimate sovereign` prints.
type sovereignResult struct {
	Variant string `json:"variant"`
	sovereign.Convergence
	Failure     string              `json:"failure,omitempty"`
	Moments     reports.ByName      `json:"moments"`
	Errors      reports.ByName      `json:"standard_errors"`
	Counted     int                 `json:"counted_quarters"`
	Accuracy    sovereign.Accuracy  `json:"errors_off_grid,omitzero"`
	Warnings    []sovereign.Warning `json:"warnings"`
	Parameters  reports.ByName      `json:"parameters"`
	Event       *eventResult        `json:"event,omitempty"`
	Calibration *calibrationResult  `json:"calibration,omitempty"`

	parameters sovereign.Parameters
	moments    sovereign.Moments
}

func (r *sovereignResult) write(w io.Writer, asJSON bool) error {
	if asJSON {
		return r.writeJSON(w)
	}
	var tables []*reports.Table
	if r.Calibration != nil {
		tables = r.Calibration.tables()
	}
	if len(r.moments) > 0 {
		tables = append(tables, r.table())
	}
	if r.Event != nil {
		tables = append(tables, r.Event.table())
	}
	for i, t := range tables {
		if i > 0 {
			fmt.Fprintln(w)
		}
		if err := t.WriteText(w); err != nil {
			return err
		}
	}
	return nil
}

func (r *sovereignResult) writeJSON(w io.Writer) error {
	r.Moments, r.Errors, r.Parameters = reports.ByName{}, reports.ByName{}, reports.ByName{}
	for _, m := range r.moments {
		r.Moments[m.Name], r.Errors[m.Name] = runs.Number(m.Value), runs.Number(m.Error)
	}
	for name, v := range r.parameters.All() {
		r.Parameters[name] = runs.Number(v)
	}
	r.Warnings = append([]sovereign.Warning{}, r.Warnings...) // A list, even when empty.
	return json.NewEncoder(w).Encode(r)
}

func (r *sovereignResult) table() *reports.Table {
	t := &reports.Table{Title: "Moments of " + r.Variant, Columns: reports.Columns("", "Moment", "Value", "Error")}
	for _, m := range r.moments {
		decimals := 3
		if strings.HasPrefix(m.Name, "corr_") {
			decimals = 1
		}
		if m.Error == 0 {
			m.Error = math.NaN()
		}
		t.Rows = append(t.Rows, []reports.Cell{reports.Text(m.Name), reports.Number(m.Value, decimals), reports.Number(m.Error, decimals)})
	}
	t.Notes = []string{fmt.Sprintf("In percent, but for mean_debt; rates are annual. From %d quarters, with the simulation's standard error.", r.Counted)}
	switch {
	case r.parameters.Kind == sovereign.NoDefault:
		t.Notes = append(t.Notes, "Solved to first order.")
	case r.Converged:
		t.Notes = append(t.Notes, fmt.Sprintf("Converged in %d iterations; a last step over every choice moved prices by %.0e.", r.Iterations, r.PriceChange), r.accuracy())
	default:
		t.Title += ": NOT CONVERGED, do not rely on them"
	}
	for _, w := range r.Warnings {
		t.Notes = append(t.Notes, "Warning: "+w.Message+".")
	}
	var sets []string
	for name, v := range r.parameters.All() {
		sets = append(sets, fmt.Sprintf("%s=%.7g", name, v))
	}
	t.Notes = append(t.Notes, "Parameters: "+strings.Join(sets, " "))
	return t
}

func (r *sovereignResult) accuracy() string {
	var parts []string
	add := func(name string, e sovereign.Errors) {
		if e.Max > 0 {
			parts = append(parts, fmt.Sprintf("%s %.2g (%.2g)", name, e.Mean, e.Max))
		}
	}
	add("bond pricing", r.Accuracy.Pricing)
	add("Euler equation", r.Accuracy.Euler)
	add("Phillips curve", r.Accuracy.Phillips)
	return "Mean (largest) errors off the grid, in percent: " + strings.Join(parts, ", ") + "."
}
