package provider_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/internal/providertest"
)

func TestSGSWindowsLoseAndDoubleNothing(t *testing.T) {
	for _, now := range []data.Period{data.Day(2026, 2, 28), data.Day(2024, 2, 29), data.Day(2025, 1, 1)} {
		for _, last := range []data.Period{now, data.Day(2009, 12, 31)} { // live, then long discontinued
			var served data.Series
			for p := data.Day(2000, 2, 29); p.Compare(last) <= 0; p = p.Add(1) {
				served.Periods, served.Values = append(served.Periods, p), append(served.Values, float64(served.Len()))
			}
			r := newRig(t)
			r.Set("bcb", "432", served)
			d, err := provider.New(r.Settings).Fetch(t.Context(), provider.Query{Provider: provider.BCB, ID: "432"}, now)
			wantSeries(t, d, err, served)
			rows := 0
			for _, reply := range d.Replies {
				rows += bytes.Count(reply.Body, []byte(`"valor"`))
			}
			if rows != served.Len() || len(r.Requests()) > 19 {
				t.Errorf("on %s: %d rows for %d days, in %d requests", now, rows, served.Len(), len(r.Requests()))
			}
		}
	}
}

func TestSGSErrorWithNoCauseNeverLeavesAHole(t *testing.T) {
	served := simulated(data.Day(2000, 1, 3), today, 14, 1)
	for window := range 12 { // The series fills the first ten; the rest lie before it.
		r := newRig(t)
		r.Attempts = 1
		r.Set("bcb", "11", served)
		r.FailNext("bcb", "11", append(make([]providertest.Fault, window), providertest.EmptyError)...)
		d, err := provider.New(r.Settings).Fetch(t.Context(), provider.Query{Provider: provider.BCB, ID: "11", Daily: true}, today)
		if window < 10 {
			wantFault(t, err, provider.ErrorPage, `{"erro":{}}`)
		} else {
			wantSeries(t, d, err, served)
		}
	}
}

// windows lists the days that the requests so far asked for.
func (r *rig) windows() string {
	var list []string
	for _, request := range r.Requests() {
		_, window, _ := strings.Cut(request.URI, "dataInicial=")
		list = append(list, strings.Replace(window, "&dataFinal=", "-", 1))
	}
	return strings.Join(list, " ")
}

func TestSGSAsksOnceForEachWindowOfTheYearsNeeded(t *testing.T) {
	r := newRig(t)
	r.Set("bcb", "11", simulated(data.Day(1990, 1, 1), today, 14, 1))
	client := provider.New(r.Settings)
	for asked, covered := range []provider.Years{{First: 2018, Last: 2023}, {First: 2018}} {
		q := provider.Query{Provider: provider.BCB, ID: "11", Daily: true, Years: provider.Years{First: 2018, Last: 2023 + 7*asked}}
		d, err := client.Fetch(t.Context(), q, today)
		if err != nil || d.Years != covered || d.Series.Periods[0] != data.Day(2018, 1, 1) || len(d.Replies) != 3+asked {
			t.Fatalf("for %s: got %v", q.Years, err)
		}
	}
	want := "01/01/2022-31/12/2023 01/01/2019-31/12/2021 01/01/2018-31/12/2018 01/01/2025-18/08/2026 01/01/2022-31/12/2024"
	if got := r.windows(); got != want {
		t.Errorf("asked for %s, want %s", got, want)
	}
}

func TestSGSGivesAllYearsOfAMonthlySeriesOrOfOneOutsideThoseNeeded(t *testing.T) {
	for _, served := range []data.Series{monthly, simulated(data.Day(2024, 3, 1), today, 14, 1)} {
		r := newRig(t)
		r.Set("bcb", "11", served)
		d, err := r.query(provider.Query{Provider: provider.BCB, ID: "11", Years: provider.Years{First: 2016, Last: 2017}})
		if wantSeries(t, d, err, served); d.Years != (provider.Years{}) {
			t.Errorf("the download claims only %s", d.Years)
		}
	}
}

func TestSGSHalvesAWindowThatFails(t *testing.T) {
	served := simulated(data.Day(2019, 1, 1), today, 14, 1)
	for _, slow := range []providertest.Fault{providertest.XHTMLPage, providertest.Answer(http.StatusGatewayTimeout, ""), providertest.CutShort} {
		r := newRig(t)
		r.Attempts = 1
		r.Set("bcb", "11", served)
		r.FailAlways("bcb", func(w http.ResponseWriter, request *http.Request, good providertest.Reply) {
			day := func(key string) time.Time { t, _ := time.Parse("02/01/2006", request.FormValue(key)); return t }
			if day("dataFinal").After(day("dataInicial").AddDate(0, 7, 0)) {
				slow(w, request, good)
			} else {
				providertest.Answer(good.Status, good.Body)(w, request, good)
			}
		})
		d, err := r.query(provider.Query{Provider: provider.BCB, ID: "11", Daily: true, Years: provider.Years{First: 2019}})
		wantSeries(t, d, err, served)
		if want := "01/01/2025-18/08/2026 25/10/2025-18/08/2026 23/03/2026-18/08/2026 25/10/2025-22/03/2026"; !strings.HasPrefix(r.windows(), want) {
			t.Errorf("asked for %s, want %s first", r.windows(), want)
		}
	}
	r := newRig(t)
	_, err := r.query(provider.Query{Provider: provider.BCB, ID: "404", Daily: true})
	if wantFault(t, err, provider.ErrorPage, "unknown code"); len(r.Requests()) != 2+r.Attempts {
		t.Errorf("an unknown code cost %s", r.windows())
	}
}
