package ingest

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/formula"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/internal/suggest"
)

const nameRule = "a name is a letter followed by letters, digits and underscores"

// A FormulaError is a mistake at one place in a formula.
type FormulaError struct {
	Formula
	Observable bool // whether the formula is among Observables and not Define
	Column     int  // counted in characters from 1
	Cause      string
}

func (e *FormulaError) Error() string {
	const longest = 200
	kind := "definition"
	if e.Observable {
		kind = "observable"
	}
	return fmt.Sprintf("%s %s, column %d of %.*q: %s", kind, e.Name, e.Column, longest, e.Text, e.Cause)
}

// A step is one parsed formula.
type step struct {
	Formula
	observable, events bool
	expression         *formula.Expression
	// series are the raw series behind it. It is nil until its references have been followed.
	series map[string]bool
}

func (s *step) errorAt(column int, format string, args ...any) error {
	if s.events {
		return fmt.Errorf("events, column %d of %.200q: %s", column, s.Text, fmt.Sprintf(format, args...))
	}
	return &FormulaError{s.Formula, s.observable, column, fmt.Sprintf(format, args...)}
}

func (s *step) parse() (err error) {
	s.expression, err = formula.Parse(s.Text)
	return s.locate(err)
}

// locate gives an error of the step's own expression its name. One from another step has it already.
func (s *step) locate(err error) error {
	var own *formula.Error
	if errors.As(err, &own) {
		return s.errorAt(own.Column, "%s", own.Cause)
	}
	return err
}

// A program is a recipe's formulas, parsed, with every name known and no cycle.
type program struct {
	specs       map[string]SeriesSpec
	observables []*step
	events      *step // nil unless the rows are events
	// named are the steps that a formula can refer to. An observable may share its name with a
	// series or a definition, and the name then means that one.
	named map[string]*step
}

func newProgram(r Recipe) (*program, error) {
	p := &program{specs: r.Series, named: map[string]*step{}}
	var steps []*step
	for i, f := range slices.Concat(r.Define, r.Observables) {
		s := &step{Formula: f, observable: i >= len(r.Define)}
		if err := p.add(s); err != nil {
			return nil, err
		}
		steps = append(steps, s)
	}
	if r.Events != "" {
		p.events = &step{Formula: Formula{Text: r.Events}, events: true}
		if err := p.events.parse(); err != nil {
			return nil, err
		}
		steps = append(steps, p.events)
	}
	for _, s := range steps {
		if err := p.follow(s, nil); err != nil {
			return nil, err
		}
	}
	for _, s := range p.results() {
		if len(s.series) == 0 {
			return nil, s.errorAt(1, "it must use a series")
		}
	}
	return p, nil
}

func (p *program) add(s *step) error {
	_, isSeries := p.specs[s.Name]
	taken := isSeries || p.named[s.Name] != nil
	switch {
	case !formula.IsName(s.Name):
		return s.errorAt(1, nameRule)
	case taken && !s.observable:
		return s.errorAt(1, "a series or another definition has this name")
	case slices.ContainsFunc(p.observables, func(o *step) bool { return o.Name == s.Name }):
		return s.errorAt(1, "another observable has this name")
	case !taken:
		p.named[s.Name] = s
	}
	if s.observable {
		p.observables = append(p.observables, s)
	}
	return s.parse()
}

// follow finds the series behind s. The path holds the steps that led to it.
func (p *program) follow(s *step, path []string) error {
	if s.series != nil {
		return nil
	}
	if p.named[s.Name] == s {
		path = append(path, s.Name)
	}
	series := map[string]bool{}
	for _, ref := range s.expression.References {
		if _, isSeries := p.specs[ref.Name]; isSeries {
			series[ref.Name] = true
			continue
		}
		used := p.named[ref.Name]
		if used == nil {
			known := slices.AppendSeq(slices.Collect(maps.Keys(p.specs)), maps.Keys(p.named))
			slices.Sort(known)
			return s.errorAt(ref.Column, "unknown name %q%s", ref.Name, suggest.Hint(ref.Name, known))
		}
		if i := slices.Index(path, ref.Name); i >= 0 {
			return s.errorAt(ref.Column, "%s depends on itself: %s -> %[1]s", ref.Name, strings.Join(path[i:], " -> "))
		}
		if err := p.follow(used, path); err != nil {
			return err
		}
		maps.Copy(series, used.series)
	}
	s.series = series
	return nil
}

// results returns the observables, and then the events if there are any.
func (p *program) results() []*step {
	if p.events == nil {
		return p.observables
	}
	return append(slices.Clip(p.observables), p.events)
}

func (p *program) names() []string {
	names := make([]string, len(p.observables))
	for i, s := range p.observables {
		names[i] = s.Name
	}
	return names
}

// needs returns the series behind the results, each with the years that can bear on the sample.
func (p *program) needs(start, end data.Period) map[string]SeriesSpec {
	year := func(p data.Period) int {
		if p.IsZero() {
			return 0
		}
		return p.Start().Year()
	}
	specs, earliest := map[string]SeriesSpec{}, map[string]int{}
	var need func(name string, from int)
	need = func(name string, from int) {
		if known, seen := earliest[name]; seen && known <= from {
			return
		}
		earliest[name] = from
		if spec, isSeries := p.specs[name]; isSeries {
			spec.years = provider.Years{First: from, Last: year(end)}
			specs[name] = spec
		} else {
			p.named[name].expression.Needs(from, need)
		}
	}
	for _, s := range p.results() {
		s.expression.Needs(year(start), need)
	}
	return specs
}

// run evaluates the steps, given the values of the raw series. It supplies the scope's Lookup.
func (p *program) run(steps []*step, values map[string]formula.Value, scope *formula.Scope) ([]timeseries.Series, error) {
	scope.Lookup = func(name string) (formula.Value, error) {
		if v, done := values[name]; done {
			return v, nil
		}
		v, err := p.named[name].expression.Eval(scope)
		values[name] = v
		return v, p.named[name].locate(err)
	}
	columns := make([]timeseries.Series, len(steps))
	for i, s := range steps {
		v, err := s.expression.Eval(scope)
		if err != nil {
			return nil, s.locate(err)
		}
		if v.Survey != nil {
			return nil, s.errorAt(1, formula.OnlyExpected)
		}
		columns[i] = v.Series
	}
	return columns, nil
}
