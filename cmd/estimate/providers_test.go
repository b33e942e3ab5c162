package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/providertest"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/runs"
)

const quickProviders = `
[providers]
fallback_days = 7
attempts = 2
backoff_seconds = 0.001
bcb.requests_per_second = 1000
ipeadata.requests_per_second = 1000
ibge.requests_per_second = 1000
fred.requests_per_second = 1000
focus.requests_per_second = 1000
ecb.requests_per_second = 1000
`

// fourProvidersJob observes one series of each provider as white noise.
const fourProvidersJob = `
[series]
selic = { source = "bcb", id = "1178" }
embi = { source = "ipeadata", id = "JPM366_EMBI366" }
gdp = { source = "ibge", id = "6613-90707", variable = 9319, classification = 11255 }
us_rate = { source = "fred", id = "DGS1" }

[jobs.noise]
model = "noise.mod"
start = "2000Q1"
demean = true

[jobs.noise.observables]
a = "100 * diff(log(quarterly_last(selic)))"
b = "100 * diff(log(quarterly_last(embi)))"
c = "100 * diff(log(gdp))"
d = "100 * diff(log(quarterly_last(us_rate)))"
`

const noiseModel = `var a b c d; varexo ea eb ec ed;
model(linear); a = ea; b = eb; c = ec; d = ed; end;
shocks; var ea = 1; var eb = 1; var ec = 1; var ed = 1; end;
varobs a b c d;
estimated_params; stderr ea, inv_gamma_pdf, 2, 2; stderr ec, inv_gamma_pdf, 1, 2; end;
`

func simulated(first, last data.Period, level float64, seed uint64) (s data.Series) {
	s.Periods, s.Values = providertest.Simulated(first, last, level, seed)
	return s
}

func saveText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := atomicfile.WriteBytes(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
}

// initQuickly moves to a new project with the shipped jobs, whose downloads do not wait, and returns its series.
func initQuickly(t *testing.T) map[string]ingest.SeriesSpec {
	t.Helper()
	t.Chdir(t.TempDir())
	runWantingCode(t, 0, "init")
	shipped, err := os.ReadFile("pipeline.toml")
	if err != nil {
		t.Fatal(err)
	}
	head, rest, _ := strings.Cut(string(shipped), "\n[providers]")
	_, tail, _ := strings.Cut(rest, "\n[series.")
	saveText(t, "pipeline.toml", head+quickProviders+"[series."+tail)
	var file struct{ Series map[string]ingest.SeriesSpec }
	if err := toml.Unmarshal(shipped, &file); err != nil {
		t.Fatal(err)
	}
	return file.Series
}

// serveShippedSeries moves to such a project and serves a simulated stand-in for each series of
// the shipped pipeline.toml. The same series are saved under "saved", laid out for --from.
func serveShippedSeries(t *testing.T) *providertest.Server {
	t.Helper()
	server := providertest.New(t)
	for name, spec := range initQuickly(t) {
		var f data.Frequency
		if err := f.UnmarshalText([]byte(spec.Frequency)); err != nil || spec.ID == "" || spec.Source == "saved" {
			continue
		}
		last := data.Day(2023, 12, 31)
		if spec.Source == "ipeadata" {
			last = data.Day(2022, 7, 29)
		}
		level := math.Sqrt(max(spec.Range[0], 1) * spec.Range[1])
		series := simulated(data.Year(1995).In(f), last.In(f), level, uint64(len(name)))
		server.Set(spec.Source, spec.ID, series)
		var csv strings.Builder
		if err := series.WriteCSV(&csv); err != nil {
			t.Fatal(err)
		}
		saveText(t, filepath.Join("saved", spec.Source, spec.ID+".csv"), csv.String())
	}
	return server
}

func runWantingCode(t *testing.T, want int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, log bytes.Buffer
	if code := execute(t.Context(), args, &out, &log); code != want {
		t.Fatalf("estimate %v exited with %d, want %d:\n%s", args, code, want, &log)
	}
	return out.String(), log.String()
}

func TestShippedJobsGiveTheSameObservablesDownloadedAsFromFiles(t *testing.T) {
	server := serveShippedSeries(t)
	for _, job := range []string{"maya", "amaral", "maya-nightly", "amaral-nightly"} {
		requests := len(server.Requests())
		want, _ := runWantingCode(t, 0, "ingest", job, "--from", "saved")
		if len(server.Requests()) != requests {
			t.Error("--from used the network")
		}
		if got, _ := runWantingCode(t, 0, "ingest", job); got != want || strings.Count(got, "\n") < 80 {
			t.Errorf("%s downloaded:\n%s\nfrom files:\n%s", job, got, want)
		}
	}
}

// The servers hold the real series, and refuse SIDRA's protocol as its host does.
func TestDefaultJobsRunFromDownloads(t *testing.T) {
	saved, server := ingest.Folder(testenv.Shared(t, "data")), providertest.New(t)
	for _, spec := range initQuickly(t) {
		// The default jobs need none of those that have no file; if they did, the run would fail.
		if series, _, err := saved.Series(t.Context(), spec); err == nil {
			server.Set(spec.Source, spec.ID, series)
		}
	}
	_, log := runWantingCode(t, 0, "run")
	for _, job := range []string{"maya", "amaral", "maya-nightly", "amaral-nightly"} {
		if _, err := runs.Open(filepath.Join("runs", job, "latest")); err != nil {
			t.Error(err)
		}
	}
	for line := range strings.Lines(log) {
		if strings.Contains(line, "stale series") && strings.Contains(line, "embi") {
			t.Errorf("a discontinued series raises the alarm: %s", line)
		}
	}
	asked := map[string]bool{}
	for _, r := range server.Requests() {
		if asked[r.URI] || r.ID == "1178" && strings.Contains(r.URI, "/1996") {
			t.Errorf("%s was asked for twice, or for no job's sake", r.URI)
		}
		asked[r.URI], asked[r.Provider] = true, true
	}
	if !asked["sidra"] || !asked["ibge"] {
		t.Error("the run did not meet SIDRA's refusal and go on to the aggregates")
	}
}

func TestWholeJobThroughFaultyProviders(t *testing.T) {
	server := serveShippedSeries(t)
	t.Setenv("FRED_API_KEY", providertest.Key)
	saveText(t, "pipeline.toml", quickProviders+fourProvidersJob)
	saveText(t, "noise.mod", noiseModel)
	latest := filepath.Join("runs", "noise", "latest")

	server.FailAlways("ibge", providertest.Challenge)
	_, blocked := runWantingCode(t, 1, "run", "noise")
	if _, err := runs.Open(latest); err == nil || !strings.Contains(blocked, "series gdp (ibge 6613-90707): blocked") {
		t.Errorf("a blocked first run was published, or does not say why it failed:\n%s", blocked)
	}

	server.FailAlways("ibge", nil)
	server.FailNext("bcb", "1178", providertest.XHTMLPage)
	server.FailNext("ipeadata", "JPM366_EMBI366", providertest.CutShort)
	server.FailNext("ibge", "6613-90707", providertest.Down)
	server.FailNext("fred", "DGS1", providertest.TooManyRequests("0"))
	first, retried := runWantingCode(t, 0, "ingest", "noise")
	moment := time.Now().UTC().Format(time.RFC3339Nano)

	server.FailAlways("fred", providertest.Drop)
	server.Set("ibge", "6613-90707", simulated(data.Quarter(1996, 1), data.Quarter(2024, 1), 3e5, 99))
	_, log := runWantingCode(t, 0, "run", "noise")
	run, err := runs.Open(latest)
	if err != nil {
		t.Fatal(err)
	}
	places := map[string]string{"the log": log}
	for _, name := range []string{"manifest.json", "report.html"} {
		content, err := os.ReadFile(filepath.Join(run.Dir, name))
		if err != nil {
			t.Fatal(err)
		}
		places[name] = string(content)
	}
	for place, text := range places {
		for _, words := range []string{"series us_rate (fred DGS1) could not be downloaded", "embi (ipeadata JPM366_EMBI366) ends in 2022-07-29"} {
			if !strings.Contains(text, words) {
				t.Errorf("%s does not say %q", place, words)
			}
		}
	}

	requests := len(server.Requests())
	if again, _ := runWantingCode(t, 0, "ingest", "noise", "--as-of", moment); again != first || len(server.Requests()) != requests {
		t.Error("--as-of did not repeat the earlier observables offline")
	}
	wantNowhere(t, providertest.Key, blocked+retried+log)
}

// wantNowhere checks the log and every file under the working folder.
func wantNowhere(t *testing.T, secret, log string) {
	t.Helper()
	if strings.Contains(log, secret) {
		t.Errorf("the secret is in the log:\n%s", log)
	}
	err := filepath.WalkDir(".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() {
			return err
		}
		content, err := os.ReadFile(path)
		if strings.Contains(path+string(content), secret) {
			return fmt.Errorf("the secret is in %s", path)
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}
