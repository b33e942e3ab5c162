package jobfolder

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func manifest(id string) string {
	return fmt.Sprintf(`{"format_version": 1, "run_id": %q, "model_file": "m.mod"}`, id)
}

func names(t *testing.T, f Folder) (names []string) {
	entries, err := os.ReadDir(f.Dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func TestPruneRemovesOnlyOldRunsOfOurs(t *testing.T) {
	f := Folder{t.TempDir()}
	var ids []string
	for range 5 {
		id := f.NewRunID(time.Date(2020, 1, 2, 3, 4, 5, 0, time.UTC))
		write(t, filepath.Join(f.Dir, id, "manifest.json"), manifest(id))
		ids = append(ids, id)
	}
	if err := f.Publish(ids[1]); err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(f.Dir, "paper", "manifest.json"), manifest(ids[0]))                // a run that the user renamed
	write(t, filepath.Join(f.Dir, "20100101T000000.000Z", "notes.txt"), "")                   // a namesake
	write(t, filepath.Join(f.Dir, "20110101T000000.000Z", "manifest.json"), manifest(ids[0])) // a copy
	before := names(t, f)

	removed, err := f.Prune(2)
	if err != nil || !slices.Equal(removed, []string{ids[2], ids[0]}) {
		t.Fatalf("removed %q of %q: %v", removed, ids, err)
	}
	if want := slices.DeleteFunc(before, func(name string) bool { return slices.Contains(removed, name) }); !slices.Equal(names(t, f), want) {
		t.Errorf("left %q, want %q", names(t, f), want)
	}
}

func TestLatestMayBeAFileAndSurvivesAMove(t *testing.T) {
	f := Folder{filepath.Join(t.TempDir(), "job")}
	for _, id := range []string{"a", "b"} {
		write(t, filepath.Join(f.Dir, id, "manifest.json"), manifest(id))
	}
	write(t, filepath.Join(f.Dir, "latest"), "a\r\n")
	if run, err := f.Latest(); err != nil || run.Manifest.RunID != "a" {
		t.Fatalf("got %v, %v", run, err)
	}
	if err := f.Publish("b"); err != nil {
		t.Fatal(err)
	}
	moved := Folder{f.Dir + " moved"}
	if err := os.Rename(f.Dir, moved.Dir); err != nil {
		t.Fatal(err)
	}
	if run, err := moved.Latest(); err != nil || run.Manifest.RunID != "b" {
		t.Errorf("got %v, %v", run, err)
	}
}

func TestLockClearsWhatADeadProcessLeft(t *testing.T) {
	f := Folder{t.TempDir()}
	for _, name := range []string{".trash-x/draws.parquet", ".latest.tmp", ".status.json.tmp123", ".work/plan.checkpoint", ".notes"} {
		write(t, filepath.Join(f.Dir, name), "")
	}
	lock, err := f.Lock()
	if err != nil {
		t.Fatal(err)
	}
	lock.Release()
	if got := names(t, f); !slices.Equal(got, []string{".lock", ".notes", ".work"}) {
		t.Errorf("left %q", got)
	}
}

// The grammar is that of Prometheus' text exposition format, version 0.0.4.
func TestMetricsAreWellFormed(t *testing.T) {
	began := time.Unix(1_700_000_000, 0)
	text := string(Status{
		Attempt: Attempt{Job: "a\"b\\c\n", State: Failed, Started: began, Finished: began.Add(1500 * time.Millisecond), StaleSeries: []string{"embi"}},
		Latest:  &LatestRun{Finished: began, MaxRHat: 1.004},
	}.metrics())
	const label = `[a-z_]+="(?:[^"\\\n]|\\["\\n])*"`
	sample := regexp.MustCompile(`^([a-z_]+)\{` + label + `(?:,` + label + `)*\} -?\d+(?:\.\d+)?\n$`)
	for line := range strings.Lines(text) {
		if m := sample.FindStringSubmatch(line); line[0] != '#' && (m == nil || strings.Count(text, "# TYPE "+m[1]+" gauge\n") != 1) {
			t.Errorf("bad line %q", line)
		}
	}
	const job = `{lastro_job="a\"b\\c\n"`
	for _, want := range []string{
		`state` + job + `,state="failed"} 1`, `state` + job + `,state="converged"} 0`, `last_success_timestamp_seconds` + job + `} 0`,
		`last_attempt_timestamp_seconds` + job + `} 1700000000`, `attempt_duration_seconds` + job + `} 1.5`,
		`stale_series` + job + `} 1`, `latest_max_rhat` + job + `} 1.004`,
	} {
		if !strings.Contains(text, "\nlastro_"+want+"\n") {
			t.Errorf("no %s in\n%s", want, text)
		}
	}
}
