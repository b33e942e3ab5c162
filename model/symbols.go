package model

import (
	"maps"
	"slices"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/syntax"
)

// Limits on a model's size. Variables count with their auxiliaries.
const (
	maxVariables = 2000
	maxShocks    = 500
	maxSymbols   = 20_000
)

type kind uint8

const (
	endogenous kind = iota + 1
	exogenous
	deterministic // varexo_det: a constant at first order
	chainState    // the state that a Markov chain is in, from 1
	parameter
	returned  // by a call of MATLAB code
	switching // a parameter with a value for each state of a chain
)

func (k kind) String() string {
	return [...]string{
		"undeclared", "an endogenous variable", "a shock", "a deterministic exogenous variable",
		parameter: "a parameter", switching: "a switching parameter",
	}[k]
}

var declarations = map[string]kind{"var": endogenous, "varexo": exogenous, "varexo_det": deterministic, "parameters": parameter}

type symbol struct {
	kind  kind
	index int
}

func (l *loader) declare(d *syntax.Declaration, declared kind) {
	for _, s := range d.Symbols {
		k, retyped := l.retyped[s.Text]
		if !retyped {
			k = declared
		} else if k == 0 {
			continue
		}
		symbols := [...]*[]Symbol{endogenous: &l.Variables, exogenous: &l.Shocks, deterministic: &l.system.deterministic, parameter: &l.Parameters}[k]
		limit := [...]int{endogenous: maxVariables, exogenous: maxShocks, deterministic: maxShocks, parameter: maxSymbols}[k]
		if old, ok := l.symbols[s.Text]; ok {
			if old.kind != k {
				l.fail(s.Pos, "%s is already declared as %s", s.Text, old.kind)
			}
			continue
		}
		if len(*symbols) == limit {
			l.fail(s.Pos, "%s declares more than the limit of %d names", d.Text, limit)
			return
		}
		long, _ := findOption(s.Options, "long_name")
		l.symbols[s.Text] = symbol{k, len(*symbols)}
		*symbols = append(*symbols, Symbol{s.Text, s.TeX, long.Value})
		if k == parameter {
			l.unset = append(l.unset, unsetCause{s.Pos, "is never given a value"})
		}
	}
}

func findOption(options []syntax.Option, name string) (syntax.Option, bool) {
	i := slices.IndexFunc(options, func(o syntax.Option) bool { return o.Text == name })
	if i < 0 {
		return syntax.Option{}, false
	}
	return options[i], true
}

func hasOption(options []syntax.Option, name string) bool {
	_, ok := findOption(options, name)
	return ok
}

// lookup returns the symbol that w names, and fails unless it is of one of the kinds.
func (l *loader) lookup(w syntax.Word, kinds ...kind) (symbol, bool) {
	s, ok := l.symbols[w.Text]
	switch {
	case !ok:
		l.undeclared(w, nil)
	case s.kind == switching:
		l.needsState(w)
	case !slices.Contains(kinds, s.kind):
		l.fail(w.Pos, "%s is %s, not %s", w.Text, s.kind, kinds[0])
	}
	return s, l.err == nil
}

func (l *loader) undeclared(w syntax.Word, in scope) {
	if l.err == nil {
		known := slices.Collect(maps.Keys(l.symbols))
		if in != nil {
			known = append(known, in.names()...)
		}
		slices.Sort(known)
		l.fail(w.Pos, "%s is not declared%s", w.Text, suggest.Hint(w.Text, known))
	}
}

func (l *loader) observe(d *syntax.Declaration) {
	if len(l.Observed) > 0 {
		l.fail(d.Pos, "a file may have only one varobs statement")
	}
	for _, name := range d.Symbols {
		s, ok := l.lookup(name.Word, endogenous)
		if !ok {
			return
		}
		if slices.Contains(l.Observed, s.index) {
			l.fail(name.Pos, "%s is observed twice", name.Text)
		}
		if len(l.Observed) == maxShocks {
			l.fail(name.Pos, "varobs lists more than the limit of %d names", maxShocks)
		}
		l.Observed = append(l.Observed, s.index)
	}
}

// observable returns the position of a variable in varobs.
func (l *loader) observable(w syntax.Word) (int, bool) {
	s, ok := l.lookup(w, endogenous)
	i := slices.Index(l.Observed, s.index)
	if ok && i < 0 {
		l.fail(w.Pos, "%s is not listed in varobs", w.Text)
	}
	return i, l.err == nil
}
