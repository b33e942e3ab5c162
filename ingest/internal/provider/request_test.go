package provider

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/lastro/lastro/data"
)

// No request is sent: the transport is only asked where it would go.
func TestProxyVariables(t *testing.T) {
	for _, name := range []string{"HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY", "http_proxy", "https_proxy", "no_proxy"} {
		t.Setenv(name, "")
	}
	t.Setenv("HTTPS_PROXY", "http://127.0.0.1:3128")
	t.Setenv("NO_PROXY", "direct.invalid")
	proxyFor := newHTTPClient().Transport.(*http.Transport).Proxy
	for host, wantProxy := range map[string]bool{"provider.invalid": true, "direct.invalid": false} {
		proxy, err := proxyFor(&http.Request{URL: &url.URL{Scheme: "https", Host: host}})
		if err != nil || (proxy != nil && proxy.Host == "127.0.0.1:3128") != wantProxy {
			t.Errorf("%s goes through %v (%v)", host, proxy, err)
		}
	}
}

// A recorder notes where a request would go, and sends none.
type recorder struct{ *http.Request }

func (r *recorder) RoundTrip(request *http.Request) (*http.Response, error) {
	r.Request = request
	return nil, http.ErrServerClosed
}

func TestProvidersOwnAddresses(t *testing.T) {
	for host, c := range map[string]struct {
		Query
		Settings
	}{
		"api.bcb.gov.br":           {Query: Query{Provider: BCB, ID: "1"}},
		"www.bcb.gov.br":           {Query: Query{Provider: BCB, ID: "copom"}},
		"olinda.bcb.gov.br":        {Query: Query{Provider: Focus, ID: "selic"}},
		"servicodados.ibge.gov.br": {Query: Query{Provider: IBGE, ID: "1"}},
		"apisidra.ibge.gov.br":     {Query{Provider: IBGE, ID: "1"}, Settings{IBGE: SIDRA}},
		"fred.stlouisfed.org":      {Query: Query{Provider: FRED, ID: "X"}},
		"api.stlouisfed.org":       {Query{Provider: FRED, ID: "X"}, Settings{FREDKey: "key"}},
		"data-api.ecb.europa.eu":   {Query: Query{Provider: ECB, ID: "EXR.D"}},
	} {
		var last recorder
		client := New(c.Settings)
		client.http.Transport = &last
		if _, err := client.Fetch(t.Context(), c.Query, data.Day(2026, 1, 5)); err == nil || last.URL.Host != host || last.URL.Scheme != "https" {
			t.Errorf("%s would be asked, not %s", last.URL, host)
		}
	}
}

func TestRetryAfterHeader(t *testing.T) {
	now := time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	for header, want := range map[string]time.Duration{
		"20": 20 * time.Second, "Mon, 05 Jan 2026 12:01:30 GMT": 90 * time.Second,
		"Mon, 05 Jan 2026 11:00:00 GMT": 0, "": 0, "-5": 0, "soon": 0,
	} {
		if got := retryAfter(header, now); got != want {
			t.Errorf("%q gives %s, want %s", header, got, want)
		}
	}
}

func FuzzReplies(f *testing.F) {
	f.Add(`[{"data":"02/01/2024","valor":"0.04"}]`)
	f.Add(`{"value":[{"VALDATA":"2010-01-01T00:00:00-02:00","VALVALOR":1.5}]}`)
	f.Add(`[{"V":"Valor","D3C":"Trimestre (Código)"},{"V":"96.84","D3C":"199601"}]`)
	f.Add(`{"count":1,"observations":[{"date":"2025-10-01","value":"."}]}`)
	f.Add("DATE,X\n2026-01-05,4.1\n")
	f.Add(`{"conteudo":[{"DataReuniaoCopom":"2000-01-19T02:00:00Z","MetaSelic":9}]}`)
	f.Add(`{"value":[{"Data":"2006-01-17","Reuniao":"R1/2006","Media":1}]}`)
	f.Add("TIME_PERIOD,OBS_VALUE\n2026-Q1,4.1\n")
	f.Fuzz(func(t *testing.T, body string) {
		r := response{status: http.StatusOK, body: []byte(body)}
		check := func(list []row, e *Error) {
			if e != nil {
				return
			}
			s, _ := (&session{today: data.Day(2026, 1, 5)}).series(list, frequencyOfDays(list))
			for i := 1; i < s.Len(); i++ {
				if s.Periods[i].Sub(s.Periods[i-1]) <= 0 {
					t.Fatalf("periods out of order: %v", s.Periods)
				}
			}
		}
		sgs, e := readSGS(r)
		check(sgs.list, e)
		check(readIPEAData(r))
		check(readSIDRA(r))
		check(readFREDGraph(r, "X"))
		check(readCopom(r))
		check(readECB(r))
		page, e := readFREDPage(r)
		check(page.list, e)
		_, _ = Query{}.readFocus(r) // must not panic
	})
}
