package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/internal/providertest"
)

var forecasts = []providertest.Forecast{
	{Day: "2002-10-11", Horizon: "10/2002", Mean: 1, Median: 11},
	{Day: "2005-12-13", Horizon: "12/2005", Mean: 2, Median: 12},
	{Day: "2005-12-13", Horizon: "R1/2006", Mean: 3, Median: 13},
	{Day: "2006-01-17", Horizon: "R1/2006", Mean: 4, Median: 14},
	{Day: "2026-12-01", Horizon: "R8/2026", Mean: 5, Median: 15},
}

func TestFocusJoinsItsTablesYearByYear(t *testing.T) {
	for _, c := range []struct {
		years    provider.Years
		median   bool
		requests int
		want     string
	}{
		{provider.Years{}, false, 5 + 23, "2002-10-11 10/2002 1;2005-12-13 12/2005 2;2005-12-13 R1/2006 3;2006-01-17 R1/2006 4;"},
		{provider.Years{First: 2006, Last: 2007}, true, 2, "2006-01-17 R1/2006 14;"},
	} {
		r := newRig(t)
		r.SetForecasts(forecasts)
		r.FailNext("focus", "selic", providertest.Answer(500, "<html>"), providertest.CutShort)
		d, err := r.query(provider.Query{Provider: provider.Focus, ID: "selic", Years: c.years, Median: c.median})
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		for _, f := range d.Survey {
			fmt.Fprintf(&got, "%s %s %g;", f.Day, f.Horizon, f.Value)
		}
		if got.String() != c.want || d.Years != c.years || len(r.Requests()) != c.requests+2 {
			t.Errorf("got %s for %s in %d requests, want %s", &got, d.Years, len(r.Requests()), c.want)
		}
	}
}

func TestFocusFaults(t *testing.T) {
	const row = `{"Data":"2001-11-20","DataReferencia":"%s","Media":%d}`
	for words, body := range map[string]string{
		"no forecasts":                  `{"value":[]}`,
		"neither a month nor a meeting": fmt.Sprintf(`{"value":[`+row+`]}`, "13/2001", 1),
		"two values for 11/2001":        fmt.Sprintf(`{"value":[`+row+`,`+row+`]}`, "11/2001", 1, "11/2001", 2),
	} {
		r := newRig(t)
		r.FailAlways("focus", ok(body))
		if _, err := r.fetch(provider.Focus, "selic"); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got error %v, want %q", err, words)
		}
	}
}
