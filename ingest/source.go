package ingest

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/seriesfile"
	"github.com/lastro/lastro/internal/badinput"
)

// A Source supplies the series of the four providers. It must be safe for concurrent use.
type Source interface {
	Series(ctx context.Context, spec SeriesSpec) (data.Series, Origin, error)
}

// An Origin says which copy of a series was used.
type Origin struct {
	// Location is the file or the stored vintage that was read.
	Location string `json:"location,omitempty"`
	// Vintage is when the provider last gave these values. It is zero for a file.
	Vintage time.Time `json:"vintage,omitzero"`
	// Fallback, if not empty, is why the download failed and a stored vintage stands in.
	Fallback string `json:"fallback,omitempty"`
	// Notice, if not empty, is something suspect about this copy, worded to follow the series' name.
	Notice string `json:"notice,omitempty"`
	// AsOf is the moment that the copy stands for. Staleness is judged against it. Zero means now.
	AsOf time.Time `json:"as_of,omitzero"`
}

// Folder returns the Source that reads dir/<source>/<id>.<ext> and uses no network.
func Folder(dir string) Source { return folder(dir) }

type folder string

func (f folder) Series(_ context.Context, spec SeriesSpec) (data.Series, Origin, error) {
	path, err := findFile(f.subfolder(spec.Source), spec.ID)
	if err != nil {
		return data.Series{}, Origin{}, badinput.Wrap(err)
	}
	return readFile(path, spec)
}

// subfolder takes BCB for bcb, where there is no bcb. A folder that cannot be read is for findFile to report.
func (f folder) subfolder(source string) string {
	entries, _ := os.ReadDir(string(f))
	name := source
	for _, e := range entries { // sorted, so lower case comes last
		if strings.EqualFold(e.Name(), source) {
			name = e.Name()
		}
	}
	return filepath.Join(string(f), name)
}

// findFile ignores letter case, as Windows and macOS would.
func findFile(dir, id string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	var found []string
	for _, e := range entries {
		ext := filepath.Ext(e.Name())
		if strings.EqualFold(e.Name(), id+ext) && slices.Contains(seriesfile.Extensions(), strings.ToLower(ext)) {
			found = append(found, filepath.Join(dir, e.Name()))
		}
	}
	switch len(found) {
	case 0:
		return "", badinput.Errorf("there is no file %s ending in %s", filepath.Join(dir, id), strings.Join(seriesfile.Extensions(), ", "))
	case 1:
		return found[0], nil
	}
	return "", badinput.Errorf("keep only one of %s", strings.Join(found, " and "))
}

func readFile(path string, spec SeriesSpec) (data.Series, Origin, error) {
	series, err := seriesfile.ReadSeries(path, spec.readerOptions())
	return series, Origin{Location: path}, err
}
