package reports

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// A Comparison sets runs side by side. In JSON the fields of Changes stand at its top level.
type Comparison struct {
	*runs.Changes // from the first run to the second; nil when there are more

	// Odds follow the runs. When there are none, NoOdds says why.
	Odds   []Odds `json:"marginal_likelihoods,omitempty"`
	NoOdds string `json:"marginal_likelihoods_refused,omitempty"`

	runs    []*runs.Run
	history *Table
}

// Compare says what changed between two runs, and gives the posterior odds of any number on the same data.
// With more than two runs the odds are all there is, so it is an error when they cannot be had.
func Compare(ctx context.Context, all ...*runs.Run) (_ *Comparison, err error) {
	if len(all) < 2 {
		return nil, badinput.Errorf("a comparison takes at least two runs")
	}
	c := &Comparison{runs: all}
	c.Odds, err = posteriorOdds(ctx, all)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case len(all) > 2 && err != nil:
		return nil, badinput.Errorf("the marginal likelihoods cannot be compared: %w", err)
	case len(all) > 2:
		return c, nil
	case err != nil:
		c.NoOdds = err.Error()
	}
	if c.Changes, err = runs.Compare(all[0], all[1]); err != nil {
		return nil, err
	}
	summary, err := readSummary(all[1])
	if err != nil {
		return nil, err
	}
	past, err := readPast(all[1])
	if len(past) > 1 {
		c.history = pastTable(newEstimates(&all[1].Manifest, summary), past, 3, func(i int) string { return fmt.Sprint("Run ", i+1) })
	}
	return c, err
}

// runLabel is how a comparison calls its i-th run.
func runLabel(i, n int) string {
	if n == 2 {
		return []string{"Before", "Now"}[i]
	}
	return fmt.Sprint("Run ", i+1)
}

// WriteText prints the comparison for a person.
func (c *Comparison) WriteText(w io.Writer) error {
	var b strings.Builder
	for i, run := range c.runs {
		fmt.Fprintf(&b, "%-7s %s\n%-7s run %s\n", runLabel(i, len(c.runs))+":", oneLine(describeRun(&run.Manifest)), "", oneLine(run.Manifest.RunID))
	}
	var tables []*Table
	if c.Changes != nil {
		bare := func(name string) model.Symbol { return model.Symbol{Name: name} }
		tables = each(changeExhibits(c.Changes, nil, bare), func(e Exhibit) *Table { return e.Table })
	}
	if c.history != nil {
		tables = append(tables, c.history)
	}
	odds := &Table{Notes: []string{"The marginal likelihoods cannot be compared: " + sentence(c.NoOdds)}}
	if c.Odds != nil {
		odds = oddsTable(c.Odds)
	}
	for _, t := range append(tables, odds) {
		b.WriteString("\n")
		_ = t.WriteText(&b) // A Builder does not fail.
	}
	_, err := io.WriteString(w, b.String())
	return err
}
