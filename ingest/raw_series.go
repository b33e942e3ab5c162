package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/formula"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/internal/badinput"
)

// parallelReads bounds open files and connections. The rate limiters set the pace.
const parallelReads = 32

// An input is a raw series that has been read. It has at least one value.
type input struct {
	name   string
	spec   SeriesSpec
	series timeseries.Series
	survey timeseries.Survey // nil unless it is one
	origin Origin
}

func (in input) label() string {
	if in.spec.Source == stepsSource {
		return fmt.Sprintf("series %s (%s)", in.name, in.spec.Source)
	}
	return fmt.Sprintf("series %s (%s %s)", in.name, in.spec.Source, cmp.Or(in.spec.ID, in.spec.Path))
}

// readInputs lets every read finish, so that one failure neither hides another nor wastes a download.
func readInputs(ctx context.Context, specs map[string]SeriesSpec, src Source) ([]input, error) {
	names := slices.Sorted(maps.Keys(specs))
	inputs, errs := make([]input, len(names)), make([]error, len(names))
	var group errgroup.Group
	group.SetLimit(parallelReads)
	for i, name := range names {
		group.Go(func() error {
			inputs[i] = input{name: name, spec: specs[name]}
			if err := inputs[i].read(ctx, src); err != nil {
				errs[i] = fmt.Errorf("%s: %w", inputs[i].label(), err)
			}
			return nil
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	err := errors.Join(errs...)
	if err != nil && !slices.ContainsFunc(errs, func(e error) bool { return e != nil && !errors.As(e, new(absence)) }) {
		err = unavailable{err}
	}
	return inputs, err
}

func (in *input) read(ctx context.Context, src Source) (err error) {
	var series data.Series
	switch in.spec.Source {
	case stepsSource:
		in.series, err = in.spec.schedule()
		return err
	case fileSource:
		series, in.origin, err = readFile(in.spec.Path, in.spec)
	default:
		series, in.origin, err = src.Series(ctx, in.spec)
	}
	if err != nil {
		return err
	}
	if err := checkSeries(series, in.spec.frequency()); err != nil {
		return badinput.Wrap(err)
	}
	in.series = timeseries.From(series)
	if in.origin.survey != nil {
		in.survey, in.origin.survey = *in.origin.survey, nil
	}
	return nil
}

// checkSeries trusts nothing, since a Source may be the caller's own.
func checkSeries(s data.Series, declared data.Frequency) error {
	if len(s.Values) != len(s.Periods) {
		return errors.New("its periods and values differ in number")
	}
	empty := true
	for i, p := range s.Periods {
		if p.Frequency() != s.Frequency() || i > 0 && p.Compare(s.Periods[i-1]) <= 0 {
			return fmt.Errorf("%s is out of order or of another frequency", p)
		}
		if math.IsInf(s.Values[i], 0) {
			return fmt.Errorf("its value in %s is infinite", p)
		}
		empty = empty && math.IsNaN(s.Values[i])
	}
	switch {
	case empty:
		return errors.New("it has no values")
	case s.Frequency() == data.Undated:
		return errors.New("it has no dates")
	case declared != data.Undated && s.Frequency() != declared:
		return fmt.Errorf("it is %s, but its declared frequency is %s", s.Frequency(), declared)
	}
	return nil
}

// checkRange looks at the sample only: Brazil's rates before 1995 would make any range useless.
func (in input) checkRange(start, end data.Period) error {
	if in.spec.Range == nil {
		return nil
	}
	s := in.series.Window(start, end)
	for i, v := range s.Values {
		if low, high := in.spec.Range[0], in.spec.Range[1]; v < low || v > high {
			return fmt.Errorf("%s is %g in %s, outside its declared range of %g to %g: check its unit, or widen the range",
				in.label(), v, s.Start.Add(i), low, high)
		}
	}
	return nil
}

// through returns the series up to the end of the horizon. Steps, which are stated and not observed, reach it.
func (in input) through(horizon data.Period) formula.Value {
	if in.survey != nil {
		return formula.Value{Survey: in.survey.Before(horizon.Add(1))}
	}
	s := in.series
	if in.spec.Source == stepsSource {
		s = s.Over(s.Start, timeseries.LastDay(horizon).In(s.Frequency()))
		for i, v := range s.Values {
			if math.IsNaN(v) {
				s.Values[i] = s.Values[i-1]
			}
		}
	}
	return formula.Value{Series: s.Window(data.Period{}, horizon)}
}

// newestDay returns the last day that any observed series covers, or any steps if there is none.
func newestDay(inputs []input) data.Period {
	var observed, stated data.Period
	for _, in := range inputs {
		newest := &observed
		if in.spec.Source == stepsSource {
			newest = &stated
		}
		if day := timeseries.LastDay(in.series.End()); newest.IsZero() || day.Compare(*newest) > 0 {
			*newest = day
		}
	}
	return cmp.Or(observed, stated)
}

func lastDownload(inputs []input) time.Time {
	var last time.Time
	for _, in := range inputs {
		if in.origin.Vintage.After(last) {
			last = in.origin.Vintage
		}
	}
	return last
}

func dayOf(t time.Time) data.Period {
	year, month, day := t.UTC().Date()
	return data.Day(year, int(month), day)
}
