package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/vintage"
	"github.com/lastro/lastro/internal/badinput"
)

const day = 24 * time.Hour

// Online returns the Source that downloads each series and keeps it as a vintage. Of a daily
// SGS series or a survey, [Build] has it ask only for the years that bear on the sample. Retries go to
// log, or to logrus' standard logger if it is nil.
//
// Share one among the jobs of a run, and no longer: it has one rate limiter a provider, and gives
// a series that it has once obtained again without asking.
func Online(p Providers, log logrus.FieldLogger) (Source, error) {
	settings, err := p.settings(log)
	if err != nil {
		return nil, err
	}
	return &online{
		client: provider.New(settings), store: p.store(), fallbackDays: p.FallbackDays,
		now: time.Now, slots: map[string]*slot{},
	}, nil
}

type online struct {
	client       *provider.Client
	store        vintage.Store
	fallbackDays float64
	now          func() time.Time

	mu    sync.Mutex
	slots map[string]*slot
}

// A slot holds one series once it is obtained. Its lock makes a second reader wait for the first.
type slot struct {
	sync.Mutex
	vintage *vintage.Vintage
	origin  Origin // what there is to say of it
}

func (o *online) slot(key string) *slot {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.slots[key] == nil {
		o.slots[key] = new(slot)
	}
	return o.slots[key]
}

func (o *online) Series(ctx context.Context, spec SeriesSpec) (data.Series, Origin, error) {
	q, err := spec.download()
	if err != nil {
		return data.Series{}, Origin{}, err
	}
	s := o.slot(q.Key())
	s.Lock()
	defer s.Unlock()
	if s.vintage == nil || !s.vintage.Years.Covers(q.Years) {
		v, origin, err := o.download(ctx, q)
		if err != nil {
			return data.Series{}, Origin{}, err
		}
		s.vintage, s.origin = v, origin
	}
	series, origin := serve(s.vintage, q, s.origin)
	return series, origin, nil
}

func (o *online) download(ctx context.Context, q provider.Query) (*vintage.Vintage, Origin, error) {
	d, err := o.client.Fetch(ctx, q, dayOf(o.now()))
	if failure := new(provider.Error); errors.As(err, &failure) {
		v, err := o.fallBack(q, failure)
		return v, Origin{Fallback: failure.Error()}, err
	}
	if err != nil {
		return nil, Origin{}, err
	}
	now := o.now()
	previous, _ := o.store.At(q.Key(), q.Years, now) // Without a sound one there is nothing to compare with.
	v, err := o.store.Put(q.Key(), d, now)
	if err != nil || previous == nil {
		return v, Origin{}, err
	}
	var origin Origin
	if has, had := needed(v, q).Len(), needed(previous, q).Len(); has < had {
		origin.Notice = fmt.Sprintf("has %d values, fewer than the %d of %s", has, had, previous.Seen.Format(vintageLayout))
	}
	return v, origin, nil
}

func (o *online) fallBack(q provider.Query, failure *provider.Error) (*vintage.Vintage, error) {
	v, err := o.store.At(q.Key(), q.Years, o.now())
	switch {
	case errors.Is(err, vintage.ErrNone) && failure.Fault == provider.UnknownSeries:
		return nil, absence{badinput.Wrap(failure)}
	case err != nil:
		return nil, absence{fmt.Errorf("%w; nothing to fall back on: %w", failure, err)}
	}
	if age := float64(o.now().Sub(v.Seen)) / float64(day); o.fallbackDays == 0 || age > o.fallbackDays {
		return nil, absence{fmt.Errorf("%w; the last vintage is %.1f days old, and fallback_days is %g", failure, age, o.fallbackDays)}
	}
	return v, nil
}

// serve returns a vintage as a Source does, completing its origin.
func serve(v *vintage.Vintage, q provider.Query, origin Origin) (data.Series, Origin) {
	origin.Location, origin.Vintage = v.Dir, v.Seen
	if v.Survey != nil {
		origin.survey = &v.Survey
	}
	return needed(v, q), origin
}

// needed cuts a series to the years that its own download would have, so that a job's record of
// it does not depend on what other jobs asked for.
func needed(v *vintage.Vintage, q provider.Query) data.Series {
	s := v.Series
	i, _ := slices.BinarySearchFunc(s.Periods, data.Year(q.Years.First), data.Period.Compare)
	j := s.Len()
	if q.Years.Last != 0 {
		j, _ = slices.BinarySearchFunc(s.Periods, data.Year(q.Years.Last+1), data.Period.Compare)
	}
	if q.ByYears(s.Frequency()) && i < j {
		s.Periods, s.Values = s.Periods[i:j], s.Values[i:j]
	}
	return s
}
