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
	monthly   = simulated(data.Month(2015, 1), data.Month(2019, 12), 5, 1)
	providers = []provider.Name{provider.BCB, provider.IPEAData, provider.IBGE, provider.FRED}
)

func simulated(first, last data.Period, level float64, seed uint64) (s data.Series) {
	s.Periods, s.Values = providertest.Simulated(first, last, level, seed)
	return s
}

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
	for _, p := range append(providers[:4:4], provider.Focus, provider.ECB) {
		r.Endpoints[p] = provider.Endpoint{URL: r.URL, PerSecond: 1e4}
		r.Set(string(p), ids[p], monthly)
	}
	return r
}

func (r *rig) fetch(p provider.Name, id string) (*provider.Download, error) {
	return r.query(provider.Query{Provider: p, ID: id})
}

func (r *rig) query(q provider.Query) (*provider.Download, error) {
	return provider.New(r.Settings).Fetch(r.t.Context(), q, today)
}

// ids are those of a series of each provider that newRig serves.
var ids = map[provider.Name]string{provider.BCB: "1", provider.IPEAData: "1", provider.IBGE: "1", provider.FRED: "1", provider.ECB: "EXR.M"}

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
		simulated(data.Year(1990), data.Year(2020), 100, 1),
		simulated(data.Quarter(1996, 2), data.Quarter(2026, 1), 3e5, 2),
		simulated(data.Month(1979, 12), data.Month(2026, 7), -0.4, 3),
		simulated(data.Day(2005, 12, 1), today, 14, 4),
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
				r.Set(string(p), "7", served)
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
		{"the Copom's uses of a bias, and a meeting still to come", provider.BCB, `{"conteudo":[
			{"DataReuniaoCopom":"2026-09-16T03:00:00Z","DataInicioVigencia":"2026-09-17T03:00:00Z","MetaSelic":null},
			{"DataReuniaoCopom":"2000-06-20T03:00:00Z","DataInicioVigencia":"2000-07-10T03:00:00Z","MetaSelic":7},
			{"DataReuniaoCopom":"2000-06-20T03:00:00Z","DataInicioVigencia":"2000-06-21T03:00:00Z","MetaSelic":7.5},
			{"DataReuniaoCopom":"2000-01-19T02:00:00Z","DataInicioVigencia":"2000-01-20T02:00:00Z","MetaSelic":9}]}`, "[2000-01-19 2000-06-20] [9 7.5]"},
		{"the ECB's holidays", provider.ECB, "KEY,TITLE,TIME_PERIOD,OBS_VALUE\r\nK,\"a, b\",2024-01-01,\r\nK,,2024-01-02,5.25\r\nK,,2024-01-03,NaN\r\n",
			"[2024-01-02] [5.25]"},
		{"FRED's old header", provider.FRED, "DATE,1\r\n2024-01-02,4.1\r\n2024-01-03,.\r\n2024-01-04,\r\n2024-01-05,4.2\r\n",
			"[2024-01-02 2024-01-05] [4.1 4.2]"},
		{"FRED's new header", provider.FRED, "\ufeffobservation_date,1\n2024-01-02,4.1\n2024-01-03,.\n2024-01-04,\n2024-01-05,4.2",
			"[2024-01-02 2024-01-05] [4.1 4.2]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t)
			r.FailAlways(string(c.p), providertest.Answer(http.StatusOK, c.body))
			id := ids[c.p]
			if strings.Contains(c.name, "Copom") {
				id = "copom"
			}
			d, err := r.fetch(c.p, id)
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprint(d.Series.Periods, d.Series.Values); got != c.want || string(d.Replies[0].Body) != c.body {
				t.Errorf("got %s, want %s; raw reply %s", got, c.want, d.Replies[0].Body)
			}
		})
	}
}

func TestIDCannotAlterTheRequest(t *testing.T) {
	r := newRig(t)
	for p := range r.Endpoints {
		for _, id := range []string{"", "..", "../1", "1&id=2", "1')", "1 2", "1\n"} {
			if _, err := r.fetch(p, id); err == nil || len(r.Requests()) > 0 {
				t.Errorf("%s took the id %q", p, id)
			}
		}
	}
}
