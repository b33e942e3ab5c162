package vintage

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
)

const key = "fred/SIMULATED"

func night(n int) time.Time { return time.Date(2026, 1, n, 3, 0, 0, 0, time.UTC) }

// download is a made-up series with a gap, whose last value is given.
func download(last float64) *provider.Download {
	body := fmt.Sprintf("observation_date,SIMULATED\n2025-01-01,1.5\n2025-04-01,\n2025-07-01,%g\n", last)
	return &provider.Download{
		Series: data.Series{
			Name: "SIMULATED", Periods: []data.Period{data.Quarter(2025, 1), data.Quarter(2025, 3)}, Values: []float64{1.5, last},
		},
		Replies: []provider.Reply{{URL: "http://127.0.0.1/graph/fredgraph.csv?id=SIMULATED", Body: []byte(body)}},
	}
}

func put(t *testing.T, s Store, last float64, when time.Time) *Vintage {
	t.Helper()
	v, err := s.Put(key, download(last), when)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func wantAt(t *testing.T, s Store, when time.Time, last float64, seen time.Time) {
	t.Helper()
	v, err := s.At(key, provider.Years{}, when)
	if err != nil || !reflect.DeepEqual(v.Series, download(last).Series) || !v.Seen.Equal(seen) {
		t.Errorf("at %s: got %+v (%v), want %g as seen on %s", when, v, err, last, seen)
	}
}

func wantEntries(t *testing.T, dir string, want int) {
	t.Helper()
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != want {
		t.Errorf("%s holds %v (%v), want %d entries", dir, entries, err, want)
	}
}

func TestHistoryOfARevisionThatIsTakenBack(t *testing.T) {
	s := Store(t.TempDir())
	history := []float64{2, 2, 3, 2}
	for i, last := range history {
		put(t, s, last, night(i+1))
	}
	for i, last := range history {
		wantAt(t, s, night(i+1), last, night(i+1))
		wantAt(t, s, night(i+2).Add(-time.Second), last, night(i+1))
	}
	if _, err := s.At(key, provider.Years{}, night(0)); !errors.Is(err, ErrNone) {
		t.Errorf("before the first download: %v", err)
	}
	wantEntries(t, s.folder(key), 3) // two vintages, and the times
}

func TestSameValuesInAnotherReplyChangeNothing(t *testing.T) {
	s := Store(t.TempDir())
	first, again := put(t, s, 2, night(1)), download(2)
	again.Replies[0].Body = []byte("another time stamp")
	v, err := s.Put(key, again, night(2))
	raw, _ := os.ReadFile(filepath.Join(first.Dir, "reply-1.txt"))
	if err != nil || v.Dir != first.Dir || string(raw) != string(download(2).Replies[0].Body) {
		t.Errorf("got %+v (%v), with the raw reply %q", v, err, raw)
	}
}

func TestDamageIsRefusedAndMendedByTheNextDownload(t *testing.T) {
	for _, name := range []string{tableName, metadataName, "reply-1.txt"} {
		for _, harm := range []func(string) error{os.Remove, func(path string) error { return os.Truncate(path, 40) }} {
			s := Store(t.TempDir())
			put(t, s, 1, night(1))
			if err := harm(filepath.Join(put(t, s, 2, night(2)).Dir, name)); err != nil {
				t.Fatal(err)
			}
			if _, err := s.At(key, provider.Years{}, night(2)); !errors.Is(err, errDamaged) || !strings.Contains(err.Error(), name) {
				t.Errorf("with %s harmed: %v", name, err)
			}
			put(t, s, 2, night(3))
			wantAt(t, s, night(2), 2, night(2))
		}
	}
}

func TestVintageUnderAnotherNameIsRefused(t *testing.T) {
	s := Store(t.TempDir())
	older, newer := put(t, s, 1, night(1)), put(t, s, 2, night(2))
	if err := errors.Join(os.RemoveAll(newer.Dir), os.Rename(older.Dir, newer.Dir)); err != nil {
		t.Fatal(err)
	}
	if _, err := s.At(key, provider.Years{}, night(2)); !errors.Is(err, errDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestNewerFormatIsRefusedAndLeftAlone(t *testing.T) {
	s := Store(t.TempDir())
	if err := os.WriteFile(filepath.Join(put(t, s, 1, night(1)).Dir, metadataName), []byte(`{"format_version":2}`), 0o644); err != nil {
		t.Fatal(err)
	}
	_, readErr := s.At(key, provider.Years{}, night(1))
	_, writeErr := s.Put(key, download(1), night(2))
	if text := fmt.Sprint(readErr, writeErr); strings.Count(text, "format version 2") != 2 {
		t.Errorf("got %s", text)
	}
	wantEntries(t, s.folder(key), 2)
}

func TestOnlyOldDraftsAreRemoved(t *testing.T) {
	s := Store(t.TempDir())
	old, live := filepath.Join(s.folder(key), draftName+"1"), filepath.Join(s.folder(key), draftName+"2")
	longAgo := time.Now().Add(-48 * time.Hour)
	if err := errors.Join(os.MkdirAll(old, 0o755), os.Mkdir(live, 0o755), os.Chtimes(old, longAgo, longAgo)); err != nil {
		t.Fatal(err)
	}
	put(t, s, 1, night(1))
	if drafts, _ := filepath.Glob(filepath.Join(s.folder(key), draftName+"*")); len(drafts) != 1 || drafts[0] != live {
		t.Errorf("drafts left: %v", drafts)
	}
}

// The test starts itself three times, and each process stores the same twenty vintages.
func TestProcessesShareAStore(t *testing.T) {
	const variable, nights = "LASTRO_TEST_STORE", 20
	if dir := os.Getenv(variable); dir != "" {
		for n := range nights {
			put(t, Store(dir), float64(n), night(n))
			wantAt(t, Store(dir), night(n), float64(n), night(n))
		}
		return
	}
	s, results := Store(t.TempDir()), make(chan error)
	for range 3 {
		go func() {
			child := exec.Command(os.Args[0], "-test.run=^TestProcessesShareAStore$")
			child.Env = append(os.Environ(), variable+"="+string(s))
			out, err := child.CombinedOutput()
			if err != nil {
				err = fmt.Errorf("%w: %s", err, out)
			}
			results <- err
		}()
	}
	if err := errors.Join(<-results, <-results, <-results); err != nil {
		t.Fatal(err)
	}
	wantEntries(t, s.folder(key), nights+1)
}

// testdata/v1 is a store of simulated data as format version 1 wrote it. It is never written again.
func TestOpensFormatVersion1(t *testing.T) {
	wantAt(t, "testdata/v1", night(1), 2, night(1))
	wantAt(t, "testdata/v1", night(9), 2.25, night(2))
}
