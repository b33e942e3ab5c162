// Package vintage keeps each distinct download of a series for good.
//
//	<store>/<key>/<id>/         one vintage: vintage.json, table.arrow and the raw replies
//	<store>/<key>/seen/<t>_<id> an empty file for each time t that the provider gave that vintage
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
	"github.com/lastro/lastro/internal/atomicfile"
)

const (
	idLength   = 16
	seenFolder = "seen"
	timeLayout = "20060102T150405.000Z" // sorts as text, and has no colon for Windows to refuse
	draftName  = ".draft-"
)

// ErrNone means that no vintage of the series was seen by the time asked for.
var ErrNone = errors.New("no stored vintage")

// A Store is the path of a folder of vintages.
type Store string

// A Vintage is a series as its provider gave it at some time.
type Vintage struct {
	Series data.Series
	Dir    string
	Seen   time.Time
}

// Hash returns the SHA-256 of the dates and values of s, missing ones left out.
func Hash(s data.Series) string {
	h := sha256.New()
	for i, v := range s.Values {
		if !math.IsNaN(v) {
			fmt.Fprintf(h, "%s %016x\n", s.Periods[i], math.Float64bits(v))
		}
	}
	return hex.EncodeToString(h.Sum(nil))
}

func (s Store) folder(key string) string { return filepath.Join(string(s), filepath.FromSlash(key)) }

// Put records that the provider gave d at time t, and stores d unless it is there already.
func (s Store) Put(key string, d *provider.Download, t time.Time) (*Vintage, error) {
	t = t.UTC().Truncate(time.Millisecond)
	id := Hash(d.Series)[:idLength]
	dir, seen := filepath.Join(s.folder(key), id), filepath.Join(s.folder(key), seenFolder)
	err := os.MkdirAll(seen, 0o755)
	if err == nil {
		err = ensure(dir, key, d, t)
	}
	if err == nil {
		err = atomicfile.WriteBytes(filepath.Join(seen, t.Format(timeLayout)+"_"+id), nil)
	}
	if err != nil {
		return nil, fmt.Errorf("store the vintage: %w", err)
	}
	return &Vintage{d.Series, dir, t}, nil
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

// At returns the vintage last seen at or before t, having checked its hashes. A damaged one is an
// error: an older one would give another answer.
func (s Store) At(key string, t time.Time) (*Vintage, error) {
	entries, err := os.ReadDir(filepath.Join(s.folder(key), seenFolder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, e := range slices.Backward(entries) {
		stamp, id, _ := strings.Cut(e.Name(), "_")
		seen, err := time.Parse(timeLayout, stamp)
		if err != nil || len(id) != idLength || seen.After(t) {
			continue
		}
		dir := filepath.Join(s.folder(key), id)
		series, err := read(dir)
		if err != nil {
			return nil, err
		}
		return &Vintage{series, dir, seen}, nil
	}
	return nil, ErrNone
}
