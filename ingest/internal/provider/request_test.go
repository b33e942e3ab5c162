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
		var sgs sgsReply
		e := sgs.read(r)
		check(sgs.list, e)
		check(readIPEAData(r))
		check(readSIDRA(r))
		check(readFREDGraph(r, "X"))
		page, _, e := readFREDPage(r)
		check(page, e)
	})
}
