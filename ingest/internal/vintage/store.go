// Package vintage keeps each distinct download of a series for good.
//
//	<store>/<key>/<id>/         one vintage: vintage.json, table.arrow and the raw replies
//	<store>/<key>/seen/<t>_<id> an empty file for each time t that the provider gave that vintage
//
// Where only some years were asked for, the file under seen ends in _<first>-<last>, with 0 for an
// open bound. Releases that always asked for all years pass over such a name.
//
// The id is the start of the hash of the dates and values, so that a reply that differs only in
// its time stamps adds no vintage. Nothing is changed once written, and both kinds of entry appear
// in one step, so processes may share a store without a lock.
package vintage

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/internal/atomicfile"
)

const (
	idLength    = 16
	seenFolder  = "seen"
	timeLayout  = "20060102T150405.000Z" // sorts as text, and has no colon for Windows to refuse
	yearsLayout = "_%d-%d"
	draftName   = ".draft-"
)

// ErrNone means that no vintage of the series with the years needed was seen by the time asked for.
var ErrNone = errors.New("no stored vintage")

// A Store is the path of a folder of vintages.
type Store string

// A Vintage is a series as its provider gave it at some time.
type Vintage struct {
	Series data.Series
	Survey timeseries.Survey
	Years  provider.Years
	Dir    string
	Seen   time.Time
}

// Hash returns the SHA-256 of the dates and values of s, missing ones left out, and of any survey behind it.
func Hash(s data.Series, survey timeseries.Survey) string {
	h := sha256.New()
	for i, v := range s.Values {
		if !math.IsNaN(v) {
			fmt.Fprintf(h, "%s %016x\n", s.Periods[i], math.Float64bits(v))
		}
	}
	for _, f := range survey {
		fmt.Fprintf(h, "%s %s %016x\n", f.Day, f.Horizon, math.Float64bits(f.Value))
	}
	return hex.EncodeToString(h.Sum(nil))
}

func (s Store) folder(key string) string { return filepath.Join(string(s), filepath.FromSlash(key)) }

// Put records that the provider gave d at time t, and stores d unless it is there already.
func (s Store) Put(key string, d *provider.Download, t time.Time) (*Vintage, error) {
	t = t.UTC().Truncate(time.Millisecond)
	id := Hash(d.Series, d.Survey)[:idLength]
	dir, seen := filepath.Join(s.folder(key), id), filepath.Join(s.folder(key), seenFolder)
	name := t.Format(timeLayout) + "_" + id
	if d.Years != (provider.Years{}) {
		name += fmt.Sprintf(yearsLayout, d.Years.First, d.Years.Last)
	}
	err := os.MkdirAll(seen, 0o755)
	if err == nil {
		err = ensure(dir, key, d, t)
	}
	if err == nil {
		err = atomicfile.WriteBytes(filepath.Join(seen, name), nil)
	}
	if err != nil {
		return nil, fmt.Errorf("store the vintage: %w", err)
	}
	return &Vintage{d.Series, d.Survey, d.Years, dir, t}, nil
}

// ensure leaves a sound vintage in dir. A damaged one is set aside, not deleted.
func ensure(dir, key string, d *provider.Download, t time.Time) error {
	parent := filepath.Dir(dir)
	removeAbandonedDrafts(parent)
	if _, err := os.Stat(dir); err == nil {
		if _, err = read(dir); !errors.Is(err, errDamaged) {
			return err
		}
		if err := os.Rename(dir, dir+".damaged-"+t.Format(timeLayout)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	draft, err := os.MkdirTemp(parent, draftName)
	if err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	if err := errors.Join(os.Chmod(draft, 0o755), write(draft, key, d, t)); err != nil {
		return err
	}
	if err := os.Rename(draft, dir); err != nil {
		// Another process may have stored the same values in the meantime.
		if _, unread := read(dir); unread != nil {
			return err
		}
	}
	return atomicfile.SyncDir(parent)
}

// removeAbandonedDrafts clears what killed processes left. A recent draft may be a live one's.
func removeAbandonedDrafts(dir string) {
	entries, _ := os.ReadDir(dir) // Whatever is wrong with dir shows when it is written to.
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), draftName) {
			continue
		}
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > 24*time.Hour {
			_ = os.RemoveAll(filepath.Join(dir, e.Name()))
		}
	}
}

// At returns the vintage with those years that was last seen at or before t, having checked its
// hashes. A damaged one is an error: an older one would give another answer.
func (s Store) At(key string, needed provider.Years, t time.Time) (*Vintage, error) {
	entries, err := os.ReadDir(filepath.Join(s.folder(key), seenFolder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	none := ErrNone
	for _, e := range slices.Backward(entries) {
		id, seen, years, ok := parseSeen(e.Name())
		if !ok || seen.After(t) {
			continue
		}
		if !years.Covers(needed) {
			none = fmt.Errorf("%w that covers %s", ErrNone, needed)
			continue
		}
		v, err := read(filepath.Join(s.folder(key), id))
		if err != nil {
			return nil, err
		}
		v.Years, v.Seen = years, seen
		return v, nil
	}
	return nil, none
}

func parseSeen(name string) (id string, seen time.Time, years provider.Years, ok bool) {
	stamp, rest, _ := strings.Cut(name, "_")
	seen, err := time.Parse(timeLayout, stamp)
	if err != nil || len(rest) < idLength {
		return "", seen, years, false
	}
	if suffix := rest[idLength:]; suffix != "" {
		_, _ = fmt.Sscanf(suffix, yearsLayout, &years.First, &years.Last) // A failure shows below.
		if suffix != fmt.Sprintf(yearsLayout, years.First, years.Last) {
			return "", seen, years, false
		}
	}
	return rest[:idLength], seen, years, true
}
