package ingest

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/seriesfile"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/internal/badinput"
)

// Folder returns the Source that reads dir/<source>/<id>.<ext> and uses no network. A "saved" series
// is dir/<id>.<ext>. A survey may be spread over further files, named <id>_<anything>.<ext>.
func Folder(dir string) Source { return folder(dir) }

type folder string

func (f folder) Series(_ context.Context, spec SeriesSpec) (data.Series, Origin, error) {
	subfolder, name := spec.Source, spec.ID
	if spec.Source == savedSource {
		subfolder, name = path.Dir(spec.ID), path.Base(spec.ID)
	}
	isSurvey := spec.query().Provider == provider.Focus
	paths, err := findFiles(f.subfolder(subfolder), name, isSurvey)
	switch {
	case err != nil:
		return data.Series{}, Origin{}, badinput.Wrap(err)
	case isSurvey:
		return readSurvey(paths, spec)
	case len(paths) > 1:
		return data.Series{}, Origin{}, badinput.Errorf("keep only one of %s", strings.Join(paths, " and "))
	}
	return readFile(paths[0], spec)
}

// subfolder takes BCB for bcb, where there is no bcb. A folder that cannot be read is for findFiles to report.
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

// findFiles ignores letter case, as Windows and macOS would.
func findFiles(dir, id string, inParts bool) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var found []string
	for _, e := range entries {
		name, stem := strings.ToLower(e.Name()), strings.ToLower(id)
		ext := filepath.Ext(name)
		if (name == stem+ext || inParts && strings.HasPrefix(name, stem+"_")) && slices.Contains(seriesfile.Extensions(), ext) {
			found = append(found, filepath.Join(dir, e.Name()))
		}
	}
	if found == nil {
		return nil, absence{badinput.Errorf("there is no file %s ending in %s", filepath.Join(dir, id), strings.Join(seriesfile.Extensions(), ", "))}
	}
	return found, nil
}

func readFile(path string, spec SeriesSpec) (data.Series, Origin, error) {
	series, err := seriesfile.ReadSeries(path, spec.readerOptions())
	if errors.Is(err, fs.ErrNotExist) {
		err = absence{err}
	}
	return series, Origin{Location: path}, err
}

// readSurvey joins those of the files that have the statistic wanted.
func readSurvey(paths []string, spec SeriesSpec) (data.Series, Origin, error) {
	options := spec.readerOptions()
	options.Column = cmp.Or(options.Column, meanColumn)
	var all []timeseries.Forecast
	var used []string
	var passedOver error
	for _, path := range paths {
		switch list, err := seriesfile.ReadSurvey(path, spec.ID, options); {
		case errors.Is(err, seriesfile.ErrOtherStatistic):
			passedOver = absence{err}
		case err != nil:
			return data.Series{}, Origin{}, err
		default:
			all, used = append(all, list...), append(used, path)
		}
	}
	if used == nil {
		return data.Series{}, Origin{}, passedOver
	}
	location := strings.Join(used, ", ")
	survey, err := timeseries.NewSurvey(all, spec.Duplicates)
	if err != nil {
		return data.Series{}, Origin{}, badinput.Errorf(`%s: %w; remove one, or set duplicates = "first" or "last"`, location, err)
	}
	return survey.Nearest(), Origin{Location: location, survey: &survey}, nil
}
