package ingest

import (
	"maps"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/formula"
	"github.com/lastro/lastro/internal/badinput"
)

// A Recipe says how to turn raw series into observables.
type Recipe struct {
	// Series are the raw series by name. Only those that the observables need are read.
	Series map[string]SeriesSpec
	// Define names intermediate results, in any order.
	Define []Formula
	// Observables become the table's columns, in this order.
	Observables []Formula
	// Start and End bound the sample. A zero Start is the first period in which every observable
	// has begun; a zero End is the last in which any has a value. Data after End are dropped
	// before any formula sees them.
	Start, End data.Period
	// Demean subtracts from each observable its mean over the sample, Missing left out.
	Demean bool
	// Missing periods are blank in every observable, and have no weight in any fitted mean,
	// trend or seasonal factor.
	Missing []data.Span
	// Events, if set, is a daily formula such as "copom". The table then has a row for each day on
	// which it has a value, up to the last on which every observable has one. Start and End may then be
	// of any frequency, and a zero Start is the first such event.
	Events string
}

// A Formula gives a name to an expression such as "100 * diff(log(gdp))".
type Formula struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Validate reports the first mistake in the recipe that shows without reading any data.
// A mistake in a definition or an observable is a *FormulaError.
func (r Recipe) Validate() error {
	_, err := r.compile()
	return err
}

func (r Recipe) compile() (*program, error) {
	if err := r.validateSample(); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(r.Series)) {
		if !formula.IsName(name) {
			return nil, badinput.Errorf("series %q: %s", name, nameRule)
		}
		if err := r.Series[name].Validate(); err != nil {
			return nil, badinput.Errorf("series %s: %w", name, err)
		}
	}
	if len(r.Observables) == 0 {
		return nil, badinput.Errorf("there are no observables to build")
	}
	p, err := newProgram(r)
	return p, badinput.Wrap(err)
}

func (r Recipe) validateSample() error {
	for _, p := range r.statedPeriods() {
		if p.Frequency() == data.Undated {
			return badinput.Errorf("start, end and missing take dates such as 2019Q4, not the row number %s", p)
		}
	}
	if !r.Start.IsZero() && !r.End.IsZero() && r.Start.Compare(r.End) > 0 {
		return badinput.Errorf("the sample starts in %s, after its end, %s", r.Start, r.End)
	}
	return nil
}

func (r Recipe) statedPeriods() []data.Period {
	periods := []data.Period{r.Start, r.End}
	for _, span := range r.Missing {
		periods = append(periods, span.First, span.Last)
	}
	return slices.DeleteFunc(periods, data.Period.IsZero)
}
