package provider_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/internal/providertest"
)

var (
	today     = data.Day(2026, 8, 18)
	monthly   = providertest.Simulated(data.Month(2015, 1), data.Month(2019, 12), 5, 1)
	providers = []provider.Name{provider.BCB, provider.IPEAData, provider.IBGE, provider.FRED}
)

// A rig is a server, and the settings of a client that talks only to it and hardly waits.
type rig struct {
	*providertest.Server
	provider.Settings
	t   *testing.T
	log bytes.Buffer
}

func newRig(t *testing.T) *rig {
	r := &rig{Server: providertest.New(t), t: t}
	log := logrus.New()
	log.SetOutput(&r.log)
	r.Settings = provider.Settings{
		Timeout: time.Minute, Backoff: time.Millisecond, Attempts: 3, MaxReply: 1e7, Log: log,
		Endpoints: map[provider.Name]provider.Endpoint{},
	}
	for _, p := range providers {
		r.Endpoints[p] = provider.Endpoint{URL: r.URL, PerSecond: 1e4}
		r.Set(p, "1", monthly)
	}
	return r
}

func (r *rig) fetch(p provider.Name, id string) (*provider.Download, error) {
	return provider.New(r.Settings).Fetch(r.t.Context(), provider.Query{Provider: p, ID: id}, today)
}

func wantSeries(t *testing.T, d *provider.Download, err error, want data.Series) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(d.Series.Periods, want.Periods) || !slices.Equal(d.Series.Values, want.Values) {
		t.Errorf("got %d %s values, not the %d %s ones served", d.Series.Len(), d.Series.Frequency(), want.Len(), want.Frequency())
	}
}

func wantFault(t *testing.T, err error, want provider.Fault, words string) {
	t.Helper()
	var e *provider.Error
	if !errors.As(err, &e) || e.Fault != want || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want %q with %q", err, want, words)
	}
}

func TestEveryFrequencyComesBackAsServed(t *testing.T) {
	for _, served := range []data.Series{
		providertest.Simulated(data.Year(1990), data.Year(2020), 100, 1),
		providertest.Simulated(data.Quarter(1996, 2), data.Quarter(2026, 1), 3e5, 2),
		providertest.Simulated(data.Month(1979, 12), data.Month(2026, 7), -0.4, 3),
		providertest.Simulated(data.Day(2005, 12, 1), today, 14, 4),
	} {
		served.Values[3], served.Values[5] = 0, math.NaN()
		want := data.Series{
			Periods: slices.Delete(slices.Clone(served.Periods), 5, 6), Values: slices.Delete(slices.Clone(served.Values), 5, 6),
		}
		for i, p := range append(providers[:4:4], provider.FRED) {
			if p == provider.IBGE && served.Frequency() == data.Daily {
				continue
			}
			t.Run(fmt.Sprint(p, "/", served.Frequency()), func(t *testing.T) {
				r := newRig(t)
				if i == len(providers) {
					r.FREDKey = providertest.Key
				}
				r.Set(p, "7", served)
				d, err := r.fetch(p, "7")
				wantSeries(t, d, err, want)
			})
		}
	}
}

// These replies are typed out from the providers' known formats, apart from the test server's own.
func TestReplies(t *testing.T) {
	const sidraHead = `[{"V":"Valor","D1C":"Brasil (Código)","D2C":"%s (Código)"},`
	for _, c := range []struct {
		name       string
		p          provider.Name
		body, want string
	}{
		{"SGS's empty, null and end date", provider.BCB,
			`[{"data":"02/01/2024","valor":"0.043739","datafim":"02/02/2024"},{"data":"03/01/2024","valor":""},{"data":"04/01/2024","valor":null}]`,
			"[2024-01-02] [0.043739]"},
		{"quarters dated by their last month", provider.BCB,
			`[{"data":"01/03/2024","valor":"1"},{"data":"01/06/2024","valor":"2"}]`, "[2024Q1 2024Q2] [1 2]"},
		{"rows in the future", provider.BCB,
			`[{"data":"18/08/2026","valor":"15"},{"data":"19/08/2026","valor":"15"}]`, "[2026-08-18] [15]"},
		{"summer time, disorder, a repeat and a state", provider.IPEAData, `{"value":[
			{"VALDATA":"2010-03-01T00:00:00-03:00","VALVALOR":2,"NIVNOME":"Brasil"},
			{"VALDATA":"2010-01-01T00:00:00-02:00","VALVALOR":1234.5,"NIVNOME":""},
			{"VALDATA":"2010-01-01T00:00:00-02:00","VALVALOR":1234.5,"NIVNOME":""},
			{"VALDATA":"2010-01-01T00:00:00-02:00","VALVALOR":9,"NIVNOME":"Estados"}]}`, "[2010-01 2010-03] [1234.5 2]"},
		{"SIDRA's quarter", provider.IBGE, fmt.Sprintf(sidraHead, "Trimestre") + `{"V":"96.84","D1C":"1","D2C":"202602"}]`, "[2026Q2] [96.84]"},
		{"SIDRA's month and marks", provider.IBGE, fmt.Sprintf(sidraHead, "Mês") +
			`{"V":"-","D2C":"202602"},{"V":"X","D2C":"202603"},{"V":"..","D2C":"202604"},{"V":"...","D2C":"202605"},{"V":"-0.5","D2C":"202606"}]`,
			"[2026-02 2026-06] [0 -0.5]"},
		{"FRED's old header", provider.FRED, "DATE,1\r\n2024-01-02,4.1\r\n2024-01-03,.\r\n2024-01-04,\r\n2024-01-05,4.2\r\n",
			"[2024-01-02 2024-01-05] [4.1 4.2]"},
		{"FRED's new header", provider.FRED, "\ufeffobservation_date,1\n2024-01-02,4.1\n2024-01-03,.\n2024-01-04,\n2024-01-05,4.2",
			"[2024-01-02 2024-01-05] [4.1 4.2]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t)
			r.FailAlways(c.p, providertest.Answer(http.StatusOK, c.body))
			d, err := r.fetch(c.p, "1")
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprint(d.Series.Periods, d.Series.Values); got != c.want || string(d.Replies[0].Body) != c.body {
				t.Errorf("got %s, want %s; raw reply %s", got, c.want, d.Replies[0].Body)
			}
		})
	}
}

func TestSGSWindowsLoseAndDoubleNothing(t *testing.T) {
	// The first of these days makes a window start on 29 February, and the second makes one end there.
	for _, now := range []data.Period{data.Day(2026, 2, 28), data.Day(2024, 2, 29), data.Day(2026, 3, 1)} {
		for _, last := range []data.Period{now, data.Day(2009, 12, 31)} { // live, then long discontinued
			var served data.Series
			for p := data.Day(2000, 2, 29); p.Compare(last) <= 0; p = p.Add(1) {
				served.Periods, served.Values = append(served.Periods, p), append(served.Values, float64(served.Len()))
			}
			r := newRig(t)
			r.Set(provider.BCB, "432", served)
			d, err := provider.New(r.Settings).Fetch(t.Context(), provider.Query{Provider: provider.BCB, ID: "432"}, now)
			wantSeries(t, d, err, served)
			rows := 0
			for _, reply := range d.Replies {
				rows += bytes.Count(reply.Body, []byte(`"valor"`))
			}
			if rows != served.Len() || len(r.Requests()) > 6 {
				t.Errorf("on %s: %d rows for %d days, in %d requests", now, rows, served.Len(), len(r.Requests()))
			}
		}
	}
}

func TestSGSErrorWithNoCauseNeverLeavesAHole(t *testing.T) {
	served := providertest.Simulated(data.Day(2000, 1, 3), today, 14, 1)
	for window := range 5 { // The series fills the first three; the last two lie before it.
		r := newRig(t)
		r.Attempts = 1
		r.Set(provider.BCB, "11", served)
		r.FailNext(provider.BCB, "11", append(make([]providertest.Fault, window), providertest.EmptyError)...)
		d, err := provider.New(r.Settings).Fetch(t.Context(), provider.Query{Provider: provider.BCB, ID: "11", Daily: true}, today)
		if window < 3 {
			wantFault(t, err, provider.ErrorPage, `{"erro":{}}`)
		} else {
			wantSeries(t, d, err, served)
		}
	}
}

func TestSIDRAQuery(t *testing.T) {
	r := newRig(t)
	r.Set(provider.IBGE, "6613-90707", monthly)
	q := provider.Query{Provider: provider.IBGE, ID: "6613-90707", Variable: 9319, Classification: 11255}
	d, err := provider.New(r.Settings).Fetch(t.Context(), q, today)
	wantSeries(t, d, err, monthly)
	if got, want := r.Requests()[0].URI, "/values/t/6613/n1/all/v/9319/p/all/c11255/90707/d/m"; got != want {
		t.Errorf("asked for %s, want %s", got, want)
	}
	_, err = r.fetch(provider.IBGE, "6613-90707")
	wantFault(t, err, provider.Refused, "classification")
}

func TestIDCannotAlterTheRequest(t *testing.T) {
	r := newRig(t)
	for _, p := range providers {
		for _, id := range []string{"", "..", "../1", "1&id=2", "1')", "1 2", "1\n"} {
			if _, err := r.fetch(p, id); err == nil || len(r.Requests()) > 0 {
				t.Errorf("%s took the id %q", p, id)
			}
		}
	}
}
