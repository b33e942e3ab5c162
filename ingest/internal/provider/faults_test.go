package provider_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/internal/providertest"
)

func ok(body string) providertest.Fault { return providertest.Answer(http.StatusOK, body) }

func TestPassingFaultsAreRetriedAndNamed(t *testing.T) {
	for name, c := range map[string]struct {
		fault providertest.Fault
		want  provider.Fault
	}{
		"web page":     {providertest.XHTMLPage, provider.ErrorPage},
		"error object": {providertest.EmptyError, provider.ErrorPage},
		"plain text":   {ok("Serviço indisponível"), provider.ErrorPage},
		"empty":        {ok(""), provider.CutOff},
		"down":         {providertest.Down, provider.Outage},
		"dropped":      {providertest.Drop, provider.Unreachable},
		"cut short":    {providertest.CutShort, provider.CutOff},
		"cut silently": {providertest.CutSilently, provider.CutOff},
		"too fast":     {providertest.TooManyRequests("0"), provider.RateLimited},
	} {
		for p, id := range ids {
			t.Run(fmt.Sprint(name, "/", p), func(t *testing.T) {
				r := newRig(t)
				r.FREDKey = providertest.Key
				r.FailNext(string(p), id, c.fault, c.fault)
				d, err := r.fetch(p, id)
				wantSeries(t, d, err, monthly)
				if len(d.Replies) != 1 || strings.Count(r.log.String(), c.want.String()) != 2 {
					t.Errorf("kept %d replies, and logged:\n%s", len(d.Replies), &r.log)
				}
				r.FailAlways(string(p), c.fault)
				_, err = r.fetch(p, id)
				wantFault(t, err, c.want, "after 3 attempts")
			})
		}
	}
}

func TestLastingFaultsAreNamedBrieflyAtOnce(t *testing.T) {
	const sidraHead = `[{"V":"Valor","D1C":"Trimestre (Código)"}`
	for _, c := range []struct {
		p     provider.Name
		fault providertest.Fault
		want  provider.Fault
		words string
	}{
		{provider.IBGE, providertest.Challenge, provider.Blocked, "--from"},
		{provider.IBGE, providertest.Firewall, provider.Blocked, "firewall"},
		{provider.IBGE, providertest.ValueCapHit, provider.Refused, "select one series"},
		{provider.IBGE, providertest.Answer(400, "Tabela\n\x1b[2Jinválida"+strings.Repeat("!", 999)), provider.Refused, "Tabela [2Jinválida"},
		{provider.IBGE, ok(sidraHead + `]`), provider.UnknownSeries, "no values"},
		{provider.IBGE, ok(sidraHead + `,{"V":"1","D1C":"202001"},{"V":"2","D1C":"202001"}]`), provider.Refused, "several series"},
		{provider.IBGE, ok(sidraHead + `,{"V":"1","D1C":"202005"}]`), provider.Malformed, "not a period"},
		{provider.IPEAData, ok(`{"value":[]}`), provider.UnknownSeries, "empty list"},
		{provider.IPEAData, ok(`{"value":[{"VALDATA":"2010-01-01","VALVALOR":1}],"@odata.nextLink":"x"}`), provider.Malformed, "one page"},
		{provider.BCB, ok(`[]`), provider.UnknownSeries, "no values"},
		{provider.BCB, providertest.Answer(404, "no such path"), provider.Refused, "status 404"},
		{provider.BCB, ok(`[{"data":"01/01/2020","valor":"1,5"}]`), provider.Malformed, "not a number"},
		{provider.BCB, ok(`[{"data":"01/01/2020","valor":"NaN"}]`), provider.Malformed, "not a number"},
		{provider.BCB, ok(`[{"data":"2020-01-01","valor":"1"}]`), provider.Malformed, "not a date"},
		{provider.BCB, ok(`[{"data":"02/01/2020","valor":"1"},{"data":"02/01/2020","valor":"2"}]`), provider.Malformed, "two values"},
		{provider.FRED, ok(strings.Repeat("x", 10_001)), provider.TooLarge, "max_reply_mb"},
		{provider.FRED, providertest.TooManyRequests("86400"), provider.RateLimited, "pause of 24h"},
	} {
		r := newRig(t)
		r.MaxReply = 10_000
		r.FailAlways(string(c.p), c.fault)
		_, err := r.fetch(c.p, "1")
		wantFault(t, err, c.want, c.words)
		if text := fmt.Sprint(err); len(r.Requests()) != 1 || len(text) > 220 || strings.ContainsAny(text, "<\n\x1b") {
			t.Errorf("%d requests gave %q", len(r.Requests()), text)
		}
	}
}

func TestUnknownCodes(t *testing.T) {
	r := newRig(t)
	_, err := r.fetch(provider.BCB, "2")
	wantFault(t, err, provider.ErrorPage, "unknown code or an outage")
	_, err = r.fetch(provider.IPEAData, "2")
	wantFault(t, err, provider.UnknownSeries, "")
	_, err = r.fetch(provider.FRED, "2")
	wantFault(t, err, provider.UnknownSeries, "")
	_, err = r.fetch(provider.ECB, "EXR.X")
	wantFault(t, err, provider.UnknownSeries, "")
	r.FREDKey = providertest.Key
	_, err = r.fetch(provider.FRED, "2")
	wantFault(t, err, provider.UnknownSeries, "does not exist")
	r.FREDKey = "another"
	_, err = r.fetch(provider.FRED, "1")
	wantFault(t, err, provider.Refused, "FRED_API_KEY")
}

func TestFREDWithoutAKeyGivesUpQuicklyAndNamesTheKey(t *testing.T) {
	for _, fault := range []providertest.Fault{providertest.Drop, providertest.CutSilently, providertest.Challenge} {
		r := newRig(t)
		r.Attempts = 9
		r.FailAlways("fred", fault)
		if _, err := r.fetch(provider.FRED, "1"); err == nil || !strings.Contains(err.Error(), "set FRED_API_KEY") || len(r.Requests()) > 2 {
			t.Errorf("%d requests gave %v", len(r.Requests()), err)
		}
	}
}

func TestTimeoutAndCancellation(t *testing.T) {
	r := newRig(t)
	r.Timeout = 20 * time.Millisecond
	r.FailAlways("bcb", providertest.Hang)
	_, err := r.fetch(provider.BCB, "1")
	wantFault(t, err, provider.TimedOut, "within 20ms")

	ctx, cancel := context.WithCancel(t.Context())
	r.Timeout, r.Backoff = time.Hour, time.Hour
	r.FailAlways("bcb", func(http.ResponseWriter, *http.Request, providertest.Reply) { cancel() })
	_, err = provider.New(r.Settings).Fetch(ctx, provider.Query{Provider: provider.BCB, ID: "1"}, today)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled download gave %v", err)
	}
}

func TestKeyShowsNowhere(t *testing.T) {
	echo := func(status int) providertest.Fault {
		return func(w http.ResponseWriter, r *http.Request, _ providertest.Reply) {
			http.Error(w, r.RequestURI, status)
		}
	}
	for _, key := range []string{providertest.Key, "TESTKEY+/="} {
		for _, fault := range []providertest.Fault{echo(403), providertest.Drop, echo(400), echo(200), providertest.CutShort, nil} {
			r := newRig(t)
			r.FREDKey = key
			r.FailAlways("fred", fault)
			d, err := r.fetch(provider.FRED, "1")
			shown := fmt.Sprintf("%v %#v %s", err, err, &r.log)
			if d != nil {
				shown += fmt.Sprintf("%s", d.Replies)
			}
			if !strings.Contains(r.Requests()[0].URI, "TESTKEY") || strings.Contains(shown, "TESTKEY") {
				t.Errorf("the key was not sent, or shows in %s", shown)
			}
		}
	}
}

func TestRetryAfterIsWaitedOut(t *testing.T) {
	r := newRig(t)
	r.FailNext("fred", "1", providertest.TooManyRequests("1"))
	d, err := r.fetch(provider.FRED, "1")
	wantSeries(t, d, err, monthly)
	if seen := r.Requests(); seen[1].Time.Sub(seen[0].Time) < time.Second {
		t.Errorf("asked again after %s", seen[1].Time.Sub(seen[0].Time))
	}
}

// The server allows two requests in 50 ms: FRED's two a second, twenty times faster.
func TestTenSeriesGetPastARateLimit(t *testing.T) {
	for name, perSecond := range map[string]float64{"paced": 30, "by backing off": 1e4} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.Attempts, r.Backoff, r.FREDKey = 10, 25*time.Millisecond, providertest.Key
			r.Endpoints[provider.FRED] = provider.Endpoint{URL: r.URL, PerSecond: perSecond}
			r.FailAlways("fred", providertest.RateLimit(2, 50*time.Millisecond))
			client, start := provider.New(r.Settings), time.Now()
			downloads, errs := make([]*provider.Download, 10), make([]error, 10)
			var group sync.WaitGroup
			for i := range downloads {
				q := provider.Query{Provider: provider.FRED, ID: fmt.Sprint("S", i)}
				r.Set(string(q.Provider), q.ID, monthly)
				group.Go(func() { downloads[i], errs[i] = client.Fetch(t.Context(), q, today) })
			}
			group.Wait()
			for i, d := range downloads {
				wantSeries(t, d, errs[i], monthly)
			}
			for i, request := range r.Requests() {
				if earliest := float64(i) / perSecond; request.Time.Sub(start).Seconds() < 0.99*earliest {
					t.Errorf("request %d came after %s: the downloads do not share a limiter", i, request.Time.Sub(start))
				}
			}
		})
	}
}
