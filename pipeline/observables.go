package pipeline

import (
	"cmp"
	"context"
	"math"
	"os"
	"slices"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// observe fills in the observables: from --data, the job's file, its formulas, or the model's datafile.
func (j *Job) observe(ctx context.Context, in *inputs) (err error) {
	o, s := j.pipeline.options, &in.manifest.Settings
	if len(in.model.Observed) == 0 {
		return badinput.Errorf("%s has no varobs, so there is nothing to estimate it on", s.Model)
	}
	if o.Data != "" && len(s.Observables) > 0 {
		// These settings are part of the ingestion that the file replaces.
		s.Define, s.Observables, s.Missing, s.Demean, s.Events = nil, nil, nil, false, ""
		s.Start, s.End.Period = data.Period{}, o.End
		j.log.Info("--data replaces the job's formulas, start, end, missing and demean: the file is used as it stands")
	}
	switch path := cmp.Or(o.Data, j.paths.Path(s.Data)); {
	case path != "":
		err = j.read(in, path)
	case len(s.Observables) > 0 && o.Reading != (Reading{}):
		err = badinput.Errorf("--sheet, --decimal and their like are for a file of ready observables: a raw series takes them as keys of [series.NAME]")
	case len(s.Observables) > 0:
		err = j.ingest(ctx, in)
	case in.model.Options.DataFile != "":
		in.ownData, err = true, j.read(in, in.model.Options.DataFile)
	default:
		err = badinput.Errorf("%s has no data: give --data FILE, or a datafile in its estimation command", s.Model)
	}
	if path := in.manifest.Origin.Data; path != "" && (o.From != "" || !o.AsOf.IsZero()) {
		j.log.Warnf("--from and --as-of concern raw series, and this job has ready observables: %s is read as it is now", path)
	}
	if err == nil && s.Demean {
		in.observables, in.manifest.Means, err = demean(in.observables)
	}
	return err
}

func observed(m *model.Model) []string {
	var names []string
	for _, v := range m.Observed {
		names = append(names, m.Variables[v].Name)
	}
	return names
}

func (j *Job) ingest(ctx context.Context, in *inputs) (err error) {
	var defined []string
	for _, f := range j.settings.Observables {
		defined = append(defined, f.Name)
	}
	for _, name := range observed(in.model) {
		if !slices.Contains(defined, name) {
			return badinput.Errorf("%s observes %s, but [jobs.%s.observables] has no formula for it%s", j.settings.Model, name, j.Name(), suggest.Hint(name, defined))
		}
	}
	recipe := j.pipeline.file.Recipe(j.settings)
	recipe.Demean = false // Left to observe, which records the means.
	m, o := &in.manifest, j.pipeline.options
	m.Origin.From, m.Origin.AsOf = o.From, o.AsOf
	in.observables, m.Series, err = j.pipeline.Build(ctx, recipe)
	j.showSeries(m.Series)
	return err
}

func (j *Job) showSeries(series []ingest.SeriesInfo) {
	w := j.pipeline.options.Overview
	tabled := w != nil && len(series) > 0 && ingest.WriteOverview(w, series) == nil
	for _, s := range series {
		if !tabled {
			j.log.WithFields(logrus.Fields{"series": s.Name, "source": s.Source, "id": s.ID, "first": s.First, "last": s.Last, "gaps": s.Gaps}).Info("series read")
		}
	}
	for _, warning := range ingest.Warnings(series) {
		j.log.Warn(warning)
	}
}

// read takes ready observables from a file.
func (j *Job) read(in *inputs, path string) error {
	reading := in.manifest.Settings.Reading
	if named := in.model.Options; sameFile(path, named.DataFile) {
		reading = reading.Or(ingest.Reading{Sheet: named.Sheet, Cells: named.Cells})
	}
	read := ingest.ReadDataFile
	if j.pipeline.options.Data != "" { // Only the command line may name a pipe.
		read = ingest.ReadTable
	}
	table, err := read(path, observed(in.model), reading)
	if err == nil {
		j.showSeries(describeColumns(table, path))
		table, err = trim(table, in.manifest.Settings, path)
	}
	in.observables, in.manifest.Origin.Data = table, path
	return err
}

// describeColumns gives ready observables the overview that raw series have.
func describeColumns(t *data.Table, path string) (series []ingest.SeriesInfo) {
	for _, name := range t.Names() {
		s := ingest.SeriesInfo{Name: name, Source: "file", Frequency: t.Start().Frequency(), Origin: ingest.Origin{Location: path}}
		column, _ := t.Column(name)
		for i, v := range column {
			if math.IsNaN(v) {
				continue
			}
			p := t.Start().Add(i)
			if s.Observations > 0 && p.Sub(s.Last) > 1 {
				s.Gaps = append(s.Gaps, data.Span{First: s.Last.Add(1), Last: p.Add(-1)})
			}
			s.First, s.Last = cmp.Or(s.First, p), p
			s.Observations++
		}
		series = append(series, s)
	}
	return series
}

func sameFile(a, b string) bool {
	x, _ := os.Stat(a)
	y, _ := os.Stat(b)
	return a == b || os.SameFile(x, y)
}

// trim applies a job's start, end and missing to a table from the file path.
func trim(t *data.Table, s runs.Settings, path string) (*data.Table, error) {
	held := data.Span{First: t.Period(0), Last: t.Period(t.Len() - 1)}
	first, last := cmp.Or(s.Start, held.First), cmp.Or(s.End.Period, held.Last)
	for _, p := range []data.Period{first, last} {
		if !t.HasEvents() && (p.Frequency() != held.First.Frequency() || !held.Contains(p)) {
			return nil, badinput.Errorf("%s is %v and covers %v: the sample cannot start or end in %v", path, held.First.Frequency(), held, p)
		}
	}
	for _, span := range s.Missing {
		if (span.First.Frequency() == data.Undated) != (first.Frequency() == data.Undated) {
			return nil, badinput.Errorf("%s is %v: %v cannot be marked as missing in it", path, first.Frequency(), span)
		}
	}
	if t = t.Between(first, last); t == nil || t.Len() == 0 {
		return nil, badinput.Errorf("the sample would be empty: it starts in %v and ends in %v", first, last)
	}
	return mapColumns(t, func(column []float64) {
		for i := range column {
			if slices.ContainsFunc(s.Missing, func(span data.Span) bool { return span.Contains(t.Period(i)) }) {
				column[i] = math.NaN()
			}
		}
	})
}

// demean returns the table less each column's mean, and the means.
func demean(t *data.Table) (*data.Table, []float64, error) {
	var means []float64
	t, err := mapColumns(t, func(column []float64) {
		sum, n := 0.0, 0
		for _, v := range column {
			if !math.IsNaN(v) {
				sum, n = sum+v, n+1
			}
		}
		mean := sum / float64(max(n, 1))
		for i := range column {
			column[i] -= mean
		}
		means = append(means, mean)
	})
	return t, means, err
}

func mapColumns(t *data.Table, change func([]float64)) (*data.Table, error) {
	var columns [][]float64
	for _, name := range t.Names() {
		column, _ := t.Column(name)
		change(column)
		columns = append(columns, column)
	}
	return t.WithColumns(t.Names(), columns)
}
