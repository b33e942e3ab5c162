package reports

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/runs"
)

// This file holds what check, simulate and sweep have in common.

// Approximation says how a model was solved.
type Approximation struct {
	Order int   `json:"order"`
	Gap   *bool `json:"gap,omitempty"` // whether the gap term is in force; absent without chains

	method string
}

func approximation(m *model.Model, order int) Approximation {
	a := Approximation{Order: order, method: capital(perturb.Describe(m, order))}
	if m.Chains != nil {
		a.Gap = new(!m.Options.NoGap)
	}
	return a
}

// label adds the approximation to a table's every row, so that a CSV file does not travel without it.
func (a Approximation) label(t *Table) *Table {
	t.Columns = append(t.Columns, Columns("", ".method")...)
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], Text(a.method))
	}
	return t
}

// Sample describes simulated paths.
type Sample struct {
	Paths    int      `json:"paths"`
	Periods  int      `json:"periods"`
	Burn     int      `json:"burn"`
	Seed     uint64   `json:"seed"`
	Exploded int      `json:"exploded"` // paths
	Cycled   int      `json:"cycled"`
	Warnings []string `json:"warnings,omitempty"`
}

func newSample(plan perturb.Simulation, troubles []perturb.Trouble) *Sample {
	s := &Sample{Paths: plan.Paths, Periods: plan.Periods, Burn: plan.Burn, Seed: plan.Seed}
	exploded := slices.DeleteFunc(slices.Clone(troubles), func(t perturb.Trouble) bool { return t.Exploded == 0 })
	cycled := slices.DeleteFunc(slices.Clone(troubles), func(t perturb.Trouble) bool { return t.Cycle == nil })
	if s.Exploded = len(exploded); s.Exploded > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of %d paths explode, so there are no means: %v", s.Exploded, s.Paths, exploded[0]))
	}
	if s.Cycled = len(cycled); s.Cycled > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of %d paths fall into a cycle, so any mean depends on whether and when they do: %v", s.Cycled, s.Paths, cycled[0]))
	}
	return s
}

func (s *Sample) notes() []string {
	text := fmt.Sprintf("Simulated: %d × %d periods after a burn-in of %d, seed %d. Errors are Monte Carlo errors.", s.Paths, s.Periods, s.Burn, s.Seed)
	return append([]string{text}, each(s.Warnings, func(w string) string { return "Warning: " + w + "." })...)
}

// split returns the estimates' means, errors and standard deviations by name.
func split(names []string, estimates []perturb.Estimate) (mean, errors, std ByName) {
	of := func(f func(perturb.Estimate) float64) ByName { return byName(names, each(estimates, f)) }
	return of(func(e perturb.Estimate) float64 { return e.Mean }), of(func(e perturb.Estimate) float64 { return e.Error }),
		of(func(e perturb.Estimate) float64 { return e.Std })
}

// namedColumn is a column of a table by name. It is left out if it has no values.
type namedColumn struct {
	header string
	values ByName
}

func tableByName(title, first string, rows []string, columns ...namedColumn) *Table {
	columns = slices.DeleteFunc(columns, func(c namedColumn) bool { return c.values == nil })
	t := &Table{Title: title, Columns: Columns("", append([]string{first}, each(columns, func(c namedColumn) string { return c.header })...)...)}
	for _, name := range rows {
		t.Rows = append(t.Rows, append([]Cell{Text(name)}, each(columns, func(c namedColumn) Cell { return anySize(c.values[name]) })...))
	}
	return t
}

// anySize shows a number whose size is not known beforehand.
func anySize[T float64 | runs.Number](n T) Cell {
	c := Number(float64(n), 4)
	switch size := math.Abs(float64(n)); {
	case size < 1e-13:
		c.text = "0"
	case size < 1e-3 || size >= 1e7:
		c.text = fmt.Sprintf("%.3e", float64(n))
	}
	return c
}

// writeTables leaves a line between tables, skips nil ones, and ends with the given lines.
func writeTables(w io.Writer, tables []*Table, lines ...string) error {
	var b strings.Builder
	for _, t := range tables {
		if t == nil {
			continue
		}
		if err := t.WriteText(&b); err != nil {
			return err
		}
		b.WriteByte('\n')
	}
	_, err := fmt.Fprintln(w, b.String()+strings.Join(lines, "\n"))
	return err
}
