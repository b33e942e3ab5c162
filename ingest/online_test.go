package ingest_test

import (
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/providertest"
)

// nights runs downloads from a loopback server on chosen days of January 2021, into one store.
type nights struct {
	*providertest.Server
	ingest.Providers
	t *testing.T
}

func newNights(t *testing.T) *nights {
	fast := ingest.Endpoint{RequestsPerSecond: 1e4}
	return &nights{providertest.New(t), ingest.Providers{
		Store: t.TempDir(), FallbackDays: 7, Attempts: 2, BackoffSeconds: 0.001, BCB: fast, IPEAData: fast, IBGE: fast, FRED: fast,
		Focus: fast, ECB: fast,
	}, t}
}

func january(day int) time.Time { return time.Date(2021, 1, day, 3, 0, 0, 0, time.UTC) }

func quiet() *logrus.Logger {
	log := logrus.New()
	log.SetOutput(io.Discard)
	return log
}

func (n *nights) online(day int) ingest.Source {
	source, err := ingest.Online(n.Providers, quiet())
	if err != nil {
		n.t.Fatal(err)
	}
	ingest.SetClock(source, january(day))
	return source
}

func (n *nights) asOf(day int) ingest.Source {
	source, err := ingest.AsOf(n.Providers, january(day), quiet())
	if err != nil {
		n.t.Fatal(err)
	}
	return source
}

// stored returns the names and contents of all files in the store.
func (n *nights) stored() string {
	var all strings.Builder
	err := filepath.WalkDir(n.Store, func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		fmt.Fprintf(&all, "%s\n%s\n", path, content)
		return err
	})
	if err != nil {
		n.t.Fatal(err)
	}
	return all.String()
}

func TestAsOfRepeatsPastRunsOffline(t *testing.T) {
	n, r := newNights(t), recipe("x", "x")
	past := map[int]string{}
	for i, series := range []data.Series{consecutive(q1, 1, 2), consecutive(q1, 1, 2.5, 3)} {
		day := 5 * (i + 1)
		n.Set("bcb", "1", series)
		past[day], _ = build(t, r, n.online(day))
	}
	requests := len(n.Requests())
	for day, run := range map[int]int{5: 5, 9: 5, 10: 10, 31: 10} {
		if got, infos := build(t, r, n.asOf(day)); got != past[run] || !infos[0].Vintage.Equal(january(run)) {
			t.Errorf("as of day %d: got %s of %s, want %s", day, got, infos[0].Vintage, past[run])
		}
	}
	wantRefusal(t, r, n.asOf(4), "series x (bcb 1)", "no vintage from 2021-01-04")
	if past[5] == past[10] || len(n.Requests()) != requests {
		t.Errorf("runs %v, and %d requests while offline", past, len(n.Requests())-requests)
	}
}

func TestAsOfTheFutureIsNow(t *testing.T) {
	n, r := newNights(t), recipe("x", "x")
	n.Set("bcb", "1", consecutive(q1, 1, 2))
	build(t, r, n.online(5))
	source, err := ingest.AsOf(n.Providers, time.Now().AddDate(10, 0, 0), quiet())
	if err != nil {
		t.Fatal(err)
	}
	if _, infos := build(t, r, source); infos[0].AsOf.After(time.Now()) {
		t.Errorf("staleness is judged at %s", infos[0].AsOf)
	}
}

func TestFallbackIsBoundedAndReported(t *testing.T) {
	for _, fault := range []providertest.Fault{
		providertest.Down, providertest.XHTMLPage, providertest.EmptyError, providertest.Challenge, providertest.CutShort,
	} {
		n, r := newNights(t), recipe("x", "x")
		n.Set("bcb", "1", consecutive(q1, 1, 2, 3))
		build(t, r, n.online(1))
		want, _ := build(t, r, n.online(10)) // Unchanged, so the age counts from here.
		before := n.stored()

		n.FailAlways("bcb", fault)
		got, infos := build(t, r, n.online(17))
		if got != want || infos[0].Fallback == "" || !strings.Contains(fmt.Sprint(infos[0].Warnings), "the vintage of 2021-01-10 03:00 UTC stands in") {
			t.Errorf("got %s with %+v", got, infos[0])
		}
		_, _, err := ingest.Build(t.Context(), r, n.online(18))
		wantError(t, err, false, "series x (bcb 1)", infos[0].Fallback, "8.0 days old, and fallback_days is 7")
		n.FallbackDays = 0
		_, _, err = ingest.Build(t.Context(), r, n.online(10))
		wantError(t, err, false, "fallback_days is 0")
		if n.stored() != before {
			t.Error("a failed download changed the store")
		}
	}
}

func TestFailedDownloadsAreAllNamedAndTheRestKept(t *testing.T) {
	n := newNights(t)
	n.Set("bcb", "2", consecutive(q1, 1, 2))
	_, _, err := ingest.Build(t.Context(), recipe("a b c", "a + b + c"), n.online(1))
	wantError(t, err, false, "series a (bcb 1): error page", "series c (bcb 3): error page")
	if stored := n.stored(); strings.Contains(stored, "<?xml") || !strings.Contains(stored, `"valor":"2"`) {
		t.Errorf("the store holds:\n%s", stored)
	}
}

func TestShrunkenSeriesIsReported(t *testing.T) {
	n, r := newNights(t), recipe("x", "x")
	n.Set("bcb", "1", consecutive(q1, 1, 2, 3))
	build(t, r, n.online(1))
	n.Set("bcb", "1", consecutive(q1.Add(1), 2, 3))
	if _, infos := build(t, r, n.online(2)); !strings.Contains(fmt.Sprint(infos[0].Warnings), "has 2 values, fewer than the 3 of 2021-01-01") {
		t.Errorf("warnings: %q", infos[0].Warnings)
	}
}

func TestUnwritableStoreFailsTheRun(t *testing.T) {
	n := newNights(t)
	n.Set("bcb", "1", consecutive(q1, 1, 2))
	if err := os.WriteFile(filepath.Join(n.Store, "bcb"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	_, _, err := ingest.Build(t.Context(), recipe("x", "x"), n.online(1))
	wantError(t, err, false, "store the vintage")
}

// The server answers neither request until it has both, and a second job asks for nothing.
func TestDownloadsRunSideBySideAndOnce(t *testing.T) {
	n, r := newNights(t), recipe("a b", "a + b")
	var both sync.WaitGroup
	both.Add(2)
	n.FailAlways("bcb", func(w http.ResponseWriter, _ *http.Request, _ providertest.Reply) {
		both.Done()
		both.Wait()
		fmt.Fprint(w, `[{"data":"01/01/2020","valor":"1"}]`)
	})
	source := n.online(1)
	for range 2 {
		if got, _ := build(t, r, source); got != "date,y1 2020-01,2" || len(n.Requests()) != 2 {
			t.Errorf("got %s after %d requests", got, len(n.Requests()))
		}
	}
}

func TestURLFromSettings(t *testing.T) {
	n := newNights(t)
	n.Set("bcb", "1", consecutive(q1, 1, 2))
	n.BCB.URL = n.URL + "/elsewhere/"
	build(t, recipe("x", "x"), n.online(1)) // The variable wins.
	t.Setenv("LASTRO_BCB_URL", "")
	_, infos := build(t, recipe("x", "x"), n.online(2))
	if !strings.Contains(infos[0].Fallback, "status 404") {
		t.Errorf("the other folder was not asked: %+v", infos[0])
	}
}

func TestFREDsOwnVintagesAreFetchedOnceAndKeepNoKey(t *testing.T) {
	n, r := newNights(t), recipe("", "x")
	r.Series["x"] = ingest.SeriesSpec{Source: "fred", ID: "X"}
	n.Set("fred", "X", consecutive(data.Month(2020, 11), 1, 2, 3, 4))
	wantRefusal(t, r, n.asOf(5), "no vintage")
	for _, key := range []string{providertest.Key, providertest.Key, ""} {
		t.Setenv("FRED_API_KEY", key)
		if got, _ := build(t, r, n.asOf(5)); got != "date,y1 2020-11,1 2020-12,2" {
			t.Errorf("got %s", got)
		}
	}
	if seen := n.Requests(); len(seen) != 1 || !strings.Contains(seen[0].URI, "realtime_end=2021-01-05&realtime_start=2021-01-05") {
		t.Errorf("requests: %v", seen)
	}
	t.Setenv("FRED_API_KEY", providertest.Key)
	build(t, r, n.online(20))
	n.FailAlways("fred", providertest.Drop)
	_, infos := build(t, r, n.online(21))
	if shown := fmt.Sprintf("%+v %s", infos, n.stored()); strings.Contains(shown, providertest.Key) || !strings.Contains(infos[0].Fallback, "api_key=REDACTED") {
		t.Errorf("the key shows, or its place does not, in %s", shown)
	}
}

func TestWhichProtocolIBGEIsAskedIn(t *testing.T) {
	for _, c := range []struct {
		api      string
		variable bool
		want     string
	}{{"", false, "sidra"}, {"", true, "sidra"}, {"sidra", true, "sidra"}, {"aggregates", false, "ibge"}, {"aggregates", true, "ibge"}} {
		n, r := newNights(t), recipe("", "x")
		r.Series["x"] = ingest.SeriesSpec{Source: "ibge", ID: "1"}
		n.Set("ibge", "1", consecutive(q1, 1, 2))
		n.FailAlways("sidra", nil)
		if n.IBGE.API = c.api; !c.variable {
			n.IBGE.URL = n.URL
			t.Setenv("LASTRO_IBGE_URL", "")
		}
		if build(t, r, n.online(1)); n.Requests()[0].Provider != c.want {
			t.Errorf("%+v asked %v", c, n.Requests())
		}
	}
	wantError(t, ingest.Providers{IBGE: ingest.Endpoint{API: "v3"}}.Validate(), true, `"aggregates" or "sidra"`)
	wantError(t, ingest.Providers{BCB: ingest.Endpoint{API: "sidra"}}.Validate(), true, "only ibge")
}
