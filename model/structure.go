package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/catalog"
	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/syntax"
)

// readStructure reads the statements whose place in the file does not matter.
func (l *loader) readStructure(statements []syntax.Statement) {
	l.system = &system{graph: expr.New(), inputs: map[leaf]int{}, library: matlab.NewLibrary(l.files.read)}
	in := &modelScope{loader: l, locals: map[string]expr.Node{}, predetermined: map[symbol]bool{}, external: map[string]bool{}}
	in.readHeads(statements)
	equations := l.edit(statements)
	logged := in.readDeclarations(only[*syntax.Declaration](statements))
	l.system.trends = make([]expr.Node, len(l.Observed))
	blocks := only[*syntax.Model](statements)
	if len(blocks) == 0 {
		l.err = cmp.Or(l.err, badinput.Errorf("%s has no model block%s", l.file, l.misspelt(statements)))
		return
	}
	l.modelBlock = blocks[0].Pos
	in.readEquations(equations)
	l.addLogarithms(logged)
	l.readClosedForm(statements)
	for _, step := range []func(){l.readSteadyFile, func() { in.finishChains(statements) }, l.shortenShifts, l.system.differentiate, l.checkLinear} {
		if l.err == nil {
			step()
		}
	}
	if l.system.graph.Full() {
		l.fail(l.modelBlock, "%w", errTooLarge)
	}
}

// readHeads reads the keywords and options that bear on the equations.
func (in *modelScope) readHeads(statements []syntax.Statement) {
	for _, statement := range statements {
		switch t := statement.(type) {
		case *syntax.Declaration:
			in.classify(t.Word, t.Options)
		case *syntax.Model:
			in.classify(t.Word, t.Options)
			in.linear = in.linear || hasOption(t.Options, "linear")
		case *syntax.Command:
			switch name, _ := findOption(t.Options, "name"); {
			case catalog.Find(t.Text).Anywhere:
				in.refuse(t.Word)
			case t.Text == "external_function":
				in.external[name.Value] = true
			case t.Text == "model_options":
				in.linear = in.linear || hasOption(t.Options, "linear")
			case t.Text == "switching":
				in.readSwitching(t)
			}
		}
	}
}

// readDeclarations returns the variables that var(log) declares.
func (in *modelScope) readDeclarations(all []*syntax.Declaration) (logged []int) {
	for _, d := range all {
		if d.States > 0 {
			in.declareChain(d)
		} else if k, ok := declarations[d.Text]; ok {
			in.declare(d, k)
		}
	}
	in.Declared, in.system.declared = len(in.Variables), len(in.Variables)
	for _, d := range all {
		if d.Text == "varobs" {
			in.observe(d)
		}
		for _, name := range d.Symbols {
			if d.Text == "predetermined_variables" {
				s, _ := in.lookup(name.Word, endogenous)
				in.predetermined[s] = true
			} else if s := in.symbols[name.Text]; hasOption(d.Options, "log") && s.kind == endogenous && !slices.Contains(logged, s.index) {
				logged = append(logged, s.index)
			}
		}
	}
	return logged
}

// checkLinear refuses an equation of model(linear) whose slope depends on a variable.
func (l *loader) checkLinear() {
	s := l.system
	for _, d := range s.derivatives {
		if !l.linear || d.Equation >= l.Declared {
			return
		}
		for _, input := range s.graph.Inputs(d.value) {
			if f := s.leaves[input]; f.moves() && l.revised("") {
				name := l.Variables
				if f.kind == exogenous {
					name = l.Shocks
				}
				l.fail(l.modelBlock, "the model is declared linear, but %s is not linear in %s", s.dynamic[d.Equation].label, name[f.index].Name)
				return
			}
		}
	}
}

func only[T syntax.Statement](statements []syntax.Statement) []T {
	var found []T
	for _, s := range statements {
		if t, ok := s.(T); ok {
			found = append(found, t)
		}
	}
	return found
}

func (l *loader) misspelt(statements []syntax.Statement) string {
	for _, n := range only[*syntax.Native](statements) {
		if hint := suggest.Hint(n.Text, []string{"model"}); hint != "" {
			return fmt.Sprintf(": %s has %q%s", l.line(n.Pos), n.Text, hint)
		}
	}
	return ""
}
