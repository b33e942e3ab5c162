package ingest

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/formula"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/internal/badinput"
)

// Build reads the series that the recipe needs, side by side, and returns its observables and a
// description of each series, by name. If series cannot be read, the error names every one.
func Build(ctx context.Context, r Recipe, src Source) (*data.Table, []SeriesInfo, error) {
	p, err := r.compile()
	if err != nil {
		return nil, nil, err
	}
	inputs, err := readInputs(ctx, p.needs(r.Start, r.End), src)
	if err != nil {
		return nil, nil, err
	}
	b := builder{r, p, inputs}
	table, warning, err := b.table()
	if err != nil {
		return nil, nil, badinput.Wrap(err)
	}
	infos := make([]SeriesInfo, len(inputs))
	for i, in := range inputs {
		infos[i] = in.describe(table.Period(0), r.End)
		if warning != "" && p.events.series[in.name] {
			infos[i].Warnings, warning = slices.Insert(infos[i].Warnings, 0, in.label()+" has events that are not whole, so "+warning), ""
		}
	}
	return table, infos, nil
}

type builder struct {
	Recipe
	program *program
	inputs  []input
}

func (b builder) table() (table *data.Table, warning string, err error) {
	for _, in := range b.inputs {
		if err := in.checkRange(b.Start, b.End); err != nil {
			return nil, "", err
		}
	}
	if b.program.events != nil {
		return b.eventTable()
	}
	table, err = b.periodTable()
	return table, "", err
}

func (b builder) periodTable() (*data.Table, error) {
	columns, err := b.columns()
	if err != nil {
		return nil, err
	}
	if b.End.IsZero() {
		// Evaluating again gives exactly what naming that end would: no filter sees the months after it.
		b.End = b.newestEnd(columns)
		if columns, err = b.columns(); err != nil {
			return nil, err
		}
	}
	if b.Start.IsZero() {
		b.Start = slices.MaxFunc(columns, func(x, y timeseries.Series) int { return x.Start.Compare(y.Start) }).Start
		if err := b.checkNotEmpty(columns); err != nil {
			return nil, err
		}
	}
	return b.assemble(columns)
}

// evaluate computes the steps on the data up to the sample's end.
func (b builder) evaluate(steps []*step) ([]timeseries.Series, error) {
	horizon := b.End
	if horizon.IsZero() {
		horizon = newestDay(b.inputs)
	}
	raw := map[string]formula.Value{}
	for _, in := range b.inputs {
		raw[in.name] = in.through(horizon)
	}
	return b.program.run(steps, raw, &formula.Scope{Start: b.Start, End: horizon, Missing: b.Missing})
}

func (b builder) columns() ([]timeseries.Series, error) {
	columns, err := b.evaluate(b.program.observables)
	if err != nil {
		return nil, err
	}
	if err := b.checkFrequencies(columns); err != nil {
		return nil, err
	}
	return columns, b.checkNotEmpty(columns)
}

func (b builder) checkNotEmpty(columns []timeseries.Series) error {
	for i, column := range columns {
		if s := b.program.observables[i]; column.Window(b.Start, b.End).Without(b.Missing).Count() == 0 {
			return fmt.Errorf("observable %s has no value in the sample; it is made from %s", s.Name, b.behind(s))
		}
	}
	return nil
}

func (b builder) checkFrequencies(columns []timeseries.Series) error {
	f, first := columns[0].Frequency(), b.program.observables[0].Name
	for i, column := range columns {
		if s := b.program.observables[i]; column.Frequency() != f {
			return s.errorAt(1, "it is %s, but observable %s is %s", column.Frequency(), first, f)
		}
	}
	for _, p := range []data.Period{b.Start, b.End} {
		if !p.IsZero() && p.Frequency() != f {
			return fmt.Errorf("observable %s is %s, but the sample's start or end, %s, is %s", first, f, p, p.Frequency())
		}
	}
	return nil
}

// behind names the series that a step uses, with their sources and ranges.
func (b builder) behind(s *step) string {
	var parts []string
	for _, in := range b.inputs {
		if s.series[in.name] {
			parts = append(parts, fmt.Sprintf("%s, %s to %s", in.label(), in.series.Start, in.series.End()))
		}
	}
	return strings.Join(parts, "; ")
}

// newestEnd returns the last period in which any observable has a value, short of one that was
// still running when the data were downloaded.
func (b builder) newestEnd(columns []timeseries.Series) data.Period {
	end := lastValue(columns)
	if t := lastDownload(b.inputs); !t.IsZero() {
		if running := dayOf(t).In(end.Frequency()); end.Compare(running) >= 0 {
			return running.Add(-1)
		}
	}
	return end
}

func lastValue(columns []timeseries.Series) data.Period {
	return slices.MaxFunc(columns, func(x, y timeseries.Series) int { return x.End().Compare(y.End()) }).End()
}

func (b builder) assemble(columns []timeseries.Series) (*data.Table, error) {
	if last := lastValue(columns); last.Compare(b.End) < 0 {
		return nil, fmt.Errorf("the sample ends in %s, but no observable has a value after %s", b.End, last)
	}
	periods := make([]data.Period, max(b.End.Sub(b.Start)+1, 0))
	for i := range periods {
		periods[i] = b.Start.Add(i)
	}
	return data.NewTable(b.Start, b.program.names(), b.values(columns, periods))
}

// values returns the columns in those periods, as the table has them.
func (b builder) values(columns []timeseries.Series, periods []data.Period) [][]float64 {
	values := make([][]float64, len(columns))
	for i, column := range columns {
		column = column.Without(b.Missing)
		for _, p := range periods {
			values[i] = append(values[i], column.At(p))
		}
		if b.Demean {
			demean(values[i])
		}
	}
	return values
}

func demean(values []float64) {
	mean := stat.Mean(slices.DeleteFunc(slices.Clone(values), math.IsNaN), nil)
	for i := range values {
		values[i] -= mean
	}
}
