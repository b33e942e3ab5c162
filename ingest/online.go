package ingest

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/vintage"
	"github.com/lastro/lastro/internal/badinput"
)

const day = 24 * time.Hour

// Online returns the Source that downloads each series and keeps it as a vintage. Retries go to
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
	series data.Series
	origin Origin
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
	q := spec.query()
	s := o.slot(q.Key())
	s.Lock()
	defer s.Unlock()
	var err error
	if s.series.Len() == 0 {
		s.series, s.origin, err = o.download(ctx, q)
	}
	return s.series, s.origin, err
}

func (o *online) download(ctx context.Context, q provider.Query) (data.Series, Origin, error) {
	d, err := o.client.Fetch(ctx, q, dayOf(o.now()))
	if failure := new(provider.Error); errors.As(err, &failure) {
		return o.fallBack(q, failure)
	}
	if err != nil {
		return data.Series{}, Origin{}, err
	}
	now := o.now()
	previous, _ := o.store.At(q.Key(), now) // Without a sound one there is nothing to compare with.
	v, err := o.store.Put(q.Key(), d, now)
	if err != nil {
		return data.Series{}, Origin{}, err
	}
	origin := Origin{Location: v.Dir, Vintage: v.Seen}
	if previous != nil && v.Series.Len() < previous.Series.Len() {
		origin.Notice = fmt.Sprintf("has %d values, fewer than the %d of %s",
			v.Series.Len(), previous.Series.Len(), previous.Seen.Format(vintageLayout))
	}
	return v.Series, origin, nil
}

func (o *online) fallBack(q provider.Query, failure *provider.Error) (data.Series, Origin, error) {
	v, err := o.store.At(q.Key(), o.now())
	switch {
	case errors.Is(err, vintage.ErrNone) && failure.Fault == provider.UnknownSeries:
		return data.Series{}, Origin{}, badinput.Wrap(failure)
	case err != nil:
		return data.Series{}, Origin{}, fmt.Errorf("%w; nothing to fall back on: %w", failure, err)
	}
	if age := float64(o.now().Sub(v.Seen)) / float64(day); o.fallbackDays == 0 || age > o.fallbackDays {
		return data.Series{}, Origin{}, fmt.Errorf("%w; the last vintage is %.1f days old, and fallback_days is %g", failure, age, o.fallbackDays)
	}
	return v.Series, Origin{Location: v.Dir, Vintage: v.Seen, Fallback: failure.Error()}, nil
}
