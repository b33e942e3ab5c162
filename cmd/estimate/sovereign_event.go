package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/sovereign"
)

// eventFlags ask `estimate sovereign` for an event study.
type eventFlags struct {
	file string
	rate float64
	from data.Period

	start  data.Period
	output []float64
}

func (f *eventFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.file, "event", "", "follow the column output of this quarterly `FILE`, in percent from trend")
	flags.Float64Var(&f.rate, "hold-rate", 0, "with --event: replay it with the nominal rate held at this `PERCENT` a year")
	flags.Func("hold-from", "with --hold-rate: the first `QUARTER` in which it is held", func(text string) error { return f.from.UnmarshalText([]byte(text)) })
	cmd.MarkFlagsRequiredTogether("hold-rate", "hold-from")
}

func (f *eventFlags) read(how ingest.Reading) error {
	if f.file == "" {
		return nil
	}
	table, err := ingest.ReadTable(f.file, []string{"output"}, how)
	if err != nil {
		return badinput.Wrap(err)
	}
	f.start = table.Start()
	f.output, _ = table.Column("output")
	switch gap := slices.IndexFunc(f.output, math.IsNaN); {
	case f.start.Frequency() != data.Quarterly && f.start.Frequency() != data.Undated:
		return badinput.Errorf("%s is %v, and the model is quarterly", f.file, f.start.Frequency())
	case gap >= 0:
		return badinput.Errorf("%s has no output in %v", f.file, f.start.Add(gap))
	case !f.from.IsZero() && (f.from.Frequency() != f.start.Frequency() || !(data.Span{First: f.start, Last: table.End()}).Contains(f.from)):
		return badinput.Errorf("--hold-from %v is not among the quarters of %s, %v to %v", f.from, f.file, f.start, table.End())
	}
	return nil
}

type eventResult struct {
	Path           []eventQuarter `json:"path"`
	Counterfactual []eventQuarter `json:"counterfactual,omitempty"`
}

type eventQuarter struct {
	Quarter data.Period `json:"quarter"`
	sovereign.Episode
}

func (f *eventFlags) study(sim *sovereign.Simulation) (*eventResult, error) {
	if f.file == "" {
		return nil, nil
	}
	path, err := sim.Event(f.output)
	var held []sovereign.Episode
	if err == nil && !f.from.IsZero() {
		held, err = sim.HoldRate(path, f.from.Sub(f.start), f.rate)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.file, err)
	}
	dated := func(path []sovereign.Episode) (quarters []eventQuarter) {
		for t, e := range path {
			quarters = append(quarters, eventQuarter{f.start.Add(t), e})
		}
		return quarters
	}
	return &eventResult{dated(path), dated(held)}, nil
}

func (r *eventResult) table() *reports.Table {
	t := &reports.Table{
		Title: "The event", Columns: reports.Columns("", "Quarter", "z"), Rows: make([][]reports.Cell, len(r.Path)),
		Notes: []string{"In percent. Default is the probability of it in that quarter; the path is that of a government which repays."},
	}
	for i, q := range r.Path {
		t.Rows[i] = []reports.Cell{reports.Text(q.Quarter.String()), reports.Number(q.Productivity, 4)}
	}
	add := func(group, header string, path []eventQuarter, of func(sovereign.Episode) float64) {
		t.Columns = append(t.Columns, reports.Columns(group, header)...)
		for i, q := range path {
			t.Rows[i] = append(t.Rows[i], reports.Number(of(q.Episode), 2))
		}
	}
	for i, path := range [][]eventQuarter{r.Path, r.Counterfactual} {
		if path == nil {
			break
		}
		group := []string{"Event", "Rate held"}[i]
		add(group, "Output", path, func(e sovereign.Episode) float64 { return e.Output })
		if path[0].ExchangeRate != 0 {
			add(group, "Rate", path, func(e sovereign.Episode) float64 { return e.Rate })
			add(group, "CPI", path, func(e sovereign.Episode) float64 { return e.Inflation })
		}
		add(group, "Spread", path, func(e sovereign.Episode) float64 { return e.Spread })
		add(group, "Default", path, func(e sovereign.Episode) float64 { return e.Default })
	}
	return t
}
