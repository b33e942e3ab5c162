package ingest

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/seriesfile"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
)

const (
	fileSource  = "file"
	savedSource = "saved"
	stepsSource = "steps"
)

var sources = []string{
	string(provider.BCB), string(provider.IPEAData), string(provider.IBGE), string(provider.FRED), string(provider.Focus), string(provider.ECB),
	fileSource, savedSource, stepsSource,
}

// The Focus survey's columns.
const meanColumn, medianColumn = "Media", "Mediana"

var savedID = regexp.MustCompile(`^(\w[\w.-]*/)?\w[\w.-]*$`)

// A SeriesSpec says where one raw series comes from and what it should look like.
type SeriesSpec struct {
	// Source is "bcb", "ipeadata", "ibge", "fred", "focus", "ecb", "file", "saved" or "steps".
	Source string `toml:"source" json:"source"`
	// ID is the provider's code. IBGE's is TABLE or TABLE-CATEGORY, as in "6613-90707".
	// A "saved" series has no provider, and its ID is its place in a [Folder], as in "bloomberg/cds".
	ID string `toml:"id" json:"id,omitempty"`
	// Variable and Classification complete an IBGE query.
	Variable       int `toml:"variable" json:"variable,omitempty"`
	Classification int `toml:"classification" json:"classification,omitempty"`
	// Path is the file of a "file" source.
	Path string `toml:"path" json:"path,omitempty"`
	// Steps are the values of a "steps" source, such as a policy target, by the period in which
	// each takes effect. Each holds until the next. Frequency is required with them.
	Steps map[string]float64 `toml:"steps" json:"steps,omitempty"`

	// Frequency, if set, is the one that the series must have: "daily", "monthly", "quarterly" or "annual".
	Frequency string `toml:"frequency" json:"frequency,omitempty"`
	// Range, if set, holds the lowest and highest value allowed within the sample.
	Range []float64 `toml:"range" json:"range,omitempty"`
	// Discontinued says that no new values are due, so that the series is not reported as stale.
	Discontinued bool `toml:"discontinued" json:"discontinued,omitempty"`

	// The rest settle what is ambiguous in a file. For "focus", Column is "Media" (the default) or "Mediana".
	Column     string `toml:"column" json:"column,omitempty"`
	Sheet      string `toml:"sheet" json:"sheet,omitempty"`
	Cells      string `toml:"cells" json:"cells,omitempty"`
	Decimal    string `toml:"decimal" json:"decimal,omitempty"`
	DateOrder  string `toml:"date_order" json:"date_order,omitempty"`
	Duplicates string `toml:"duplicates" json:"duplicates,omitempty"`

	years provider.Years // those that Build needs; all, for any other caller
}

// Validate reports a missing, misplaced or impossible setting.
func (s SeriesSpec) Validate() error {
	for _, check := range []func() error{s.validateSource, s.validateGuards, s.readerOptions().Validate} {
		if err := check(); err != nil {
			return badinput.Wrap(err)
		}
	}
	return nil
}

func (s SeriesSpec) validateSource() error {
	switch {
	case !slices.Contains(sources, s.Source):
		return fmt.Errorf("source must be one of %s, not %q%s", strings.Join(sources, ", "), s.Source, suggest.Hint(s.Source, sources))
	case (s.Source == fileSource) != (s.Path != ""):
		return errors.New(`path and source = "file" go together`)
	case (s.Source == stepsSource) != (len(s.Steps) > 0):
		return errors.New(`steps and source = "steps" go together`)
	case s.Source == savedSource:
		if !savedID.MatchString(s.ID) || s.Variable != 0 || s.Classification != 0 {
			return fmt.Errorf(`source "saved" takes an id such as "bloomberg/cds" and no variable or classification, not %q`, s.ID)
		}
	case s.query().Provider == provider.Focus && !slices.Contains([]string{"", meanColumn, medianColumn}, s.Column):
		return fmt.Errorf("the survey's column must be %s or %s, not %q", meanColumn, medianColumn, s.Column)
	case s.Source != fileSource && s.Source != stepsSource:
		return s.query().Validate()
	case s.ID != "" || s.Variable != 0 || s.Classification != 0:
		return fmt.Errorf("source %q takes no id, variable or classification", s.Source)
	case s.Source == stepsSource:
		_, err := s.schedule()
		return err
	}
	return nil
}

func (s SeriesSpec) validateGuards() error {
	if s.Frequency != "" && s.frequency() == data.Undated {
		return fmt.Errorf("frequency must be annual, quarterly, monthly or daily, not %q", s.Frequency)
	}
	if s.Range != nil && (len(s.Range) != 2 || !(s.Range[0] <= s.Range[1])) {
		return fmt.Errorf("range must be [lowest, highest], not %v", s.Range)
	}
	return nil
}

// frequency returns the declared frequency, or Undated if there is none.
func (s SeriesSpec) frequency() data.Frequency {
	var f data.Frequency
	_ = f.UnmarshalText([]byte(s.Frequency)) // Validate reports a bad name.
	return f
}

func (s SeriesSpec) query() provider.Query {
	return provider.Query{
		Provider: provider.Name(s.Source), ID: s.ID, Variable: s.Variable, Classification: s.Classification,
		Median: s.Source == string(provider.Focus) && s.Column == medianColumn, Daily: s.frequency() == data.Daily, Years: s.years,
	}
}

// download returns the query for a series that is to come from its provider.
func (s SeriesSpec) download() (provider.Query, error) {
	if s.Source == savedSource {
		return provider.Query{}, absence{badinput.Errorf("it has no provider: save it as DIR/%s.csv and give --from DIR, "+
			`or declare it with source = "file" and a path`, s.ID)}
	}
	return s.query(), badinput.Wrap(s.query().Validate())
}

func (s SeriesSpec) readerOptions() seriesfile.Options {
	o := Reading{s.Sheet, s.Cells, s.Decimal, s.DateOrder, s.Duplicates, s.frequency()}.options(s.Column, false)
	if s.ID == provider.CopomID {
		o.Usual = []string{"target", "MetaSelic"}
	}
	return o
}

// schedule returns the steps as a series with a value only where one takes effect.
func (s SeriesSpec) schedule() (timeseries.Series, error) {
	f := s.frequency()
	if f == data.Undated {
		return timeseries.Series{}, errors.New("steps need a frequency: annual, quarterly, monthly or daily")
	}
	byPeriod := map[data.Period]float64{}
	for _, text := range slices.Sorted(maps.Keys(s.Steps)) {
		p, err := data.ParsePeriod(text)
		if err != nil || p.Frequency() == data.Undated || p.Frequency() > f {
			return timeseries.Series{}, fmt.Errorf("step %q must be a year or a period no shorter than %s", text, f)
		}
		v := s.Steps[text]
		if _, taken := byPeriod[p.In(f)]; taken || math.IsNaN(v) || math.IsInf(v, 0) {
			return timeseries.Series{}, fmt.Errorf("the step in %s must have one finite value", p.In(f))
		}
		byPeriod[p.In(f)] = v
	}
	series := data.Series{Periods: slices.SortedFunc(maps.Keys(byPeriod), data.Period.Compare)}
	for _, p := range series.Periods {
		series.Values = append(series.Values, byPeriod[p])
	}
	return timeseries.From(series), nil
}
