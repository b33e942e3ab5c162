package ingest

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/vintage"
	"github.com/lastro/lastro/internal/badinput"
)

// AsOf returns the Source that gives each series as it was last downloaded up to the moment t.
//
// It uses no network, with one exception. If a FRED series had not been downloaded by then and
// FRED_API_KEY is set, FRED's own vintage of that day is fetched, once, and stored.
func AsOf(p Providers, t time.Time, log logrus.FieldLogger) (Source, error) {
	settings, err := p.settings(log)
	if err != nil {
		return nil, err
	}
	if now := time.Now(); t.After(now) { // every series would look stale from the future
		t = now
	}
	source := &asOf{store: p.store(), moment: t}
	if settings.FREDKey != "" {
		source.fred = provider.New(settings)
	}
	return source, nil
}

type asOf struct {
	store  vintage.Store
	moment time.Time
	fred   *provider.Client // nil without a key
}

func (a *asOf) Series(ctx context.Context, spec SeriesSpec) (data.Series, Origin, error) {
	q, err := spec.download()
	if err != nil {
		return data.Series{}, Origin{}, err
	}
	v, err := a.store.At(q.Key(), q.Years, a.moment)
	if errors.Is(err, vintage.ErrNone) && q.Provider == provider.FRED {
		v, err = a.fredVintage(ctx, q)
	}
	if errors.Is(err, vintage.ErrNone) {
		err = absence{badinput.Errorf("%s holds no vintage from %s or before%s", a.store, a.moment.UTC().Format(vintageLayout),
			strings.TrimPrefix(err.Error(), vintage.ErrNone.Error()))}
	}
	if err != nil {
		return data.Series{}, Origin{}, err
	}
	series, origin := serve(v, q, Origin{AsOf: a.moment})
	return series, origin, nil
}

// fredVintage files FRED's answer under the day that it stands for, apart from the live downloads.
func (a *asOf) fredVintage(ctx context.Context, q provider.Query) (*vintage.Vintage, error) {
	q.Past = dayOf(a.moment)
	v, err := a.store.At(q.Key(), q.Years, a.moment)
	if !errors.Is(err, vintage.ErrNone) || a.fred == nil {
		return v, err
	}
	d, err := a.fred.Fetch(ctx, q, q.Past)
	if err != nil {
		return nil, absence{err}
	}
	return a.store.Put(q.Key(), d, q.Past.Start())
}
