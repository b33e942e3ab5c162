package model

import (
	"slices"

	"github.com/lastro/lastro/model/internal/syntax"
)

// edit carries out model_remove, model_replace, var_remove and change_type in file order, and returns
// the equations that are left. It fills retyped, so it comes before the declarations are read.
func (l *loader) edit(statements []syntax.Statement) (equations []syntax.Equation) {
	kinds := map[string]kind{}
	retype := func(w syntax.Word, k kind) {
		if kinds[w.Text] == 0 {
			l.fail(w.Pos, "%s is not declared", w.Text)
		}
		kinds[w.Text], l.retyped[w.Text] = k, k
	}
	for _, statement := range statements {
		switch t := statement.(type) {
		case *syntax.Declaration:
			for _, s := range t.Symbols {
				switch {
				case t.Text == "var_remove":
					retype(s.Word, 0)
				case t.Text == "change_type" && len(t.Options) == 1:
					retype(s.Word, declarations[t.Options[0].Text])
				case t.Text == "change_type":
					l.fail(t.Pos, "change_type needs one type, as in change_type(varexo)")
				case declarations[t.Text] != 0:
					kinds[s.Text] = declarations[t.Text]
				}
			}
		case *syntax.Model:
			var removed []syntax.Equation
			equations, removed = l.remove(equations, t.Removes)
			if equations = append(equations, t.Equations...); t.Text != "model_remove" {
				continue
			}
			// A variable that has lost its equation becomes a shock, or goes if nothing uses it.
			used := mentioned(each(equations, func(e syntax.Equation) *syntax.Expr { return e.Value })...)
			for _, e := range removed {
				if hasOption(e.Tags, "static") {
					continue
				}
				if w := l.determined(e, kinds); slices.Contains(used, w.Text) {
					retype(w, exogenous)
				} else {
					retype(w, 0)
				}
			}
		}
	}
	return equations
}

func (l *loader) remove(equations []syntax.Equation, selections [][]syntax.Option) (kept, removed []syntax.Equation) {
	kept = equations
	for _, tags := range selections {
		selected := func(e syntax.Equation) bool {
			return !slices.ContainsFunc(tags, func(tag syntax.Option) bool {
				o, ok := findOption(e.Tags, tag.Text)
				return !ok || o.Value != tag.Value
			})
		}
		if !slices.ContainsFunc(equations, selected) {
			l.fail(tags[0].Pos, "no equation before this has the tag %s='%s'", tags[0].Text, tags[0].Value)
		}
		for _, e := range kept {
			if selected(e) {
				removed = append(removed, e)
			}
		}
		kept = slices.DeleteFunc(slices.Clone(kept), selected)
	}
	return kept, removed
}

// determined returns the variable of an equation: that of its endogenous tag, or the only one on its left side.
func (l *loader) determined(e syntax.Equation, kinds map[string]kind) syntax.Word {
	if tag, ok := findOption(e.Tags, "endogenous"); ok {
		return syntax.Word{Pos: tag.Pos, Text: tag.Value}
	}
	names := slices.DeleteFunc(mentioned(e.Left), func(name string) bool { return kinds[name] != endogenous })
	if len(names) != 1 {
		l.fail(e.Pos, "model_remove takes out this equation, so it needs one variable on its left side, or a tag endogenous='name'")
		return syntax.Word{}
	}
	return syntax.Word{Pos: e.Pos, Text: names[0]}
}

// mentioned lists the names in expressions, each once.
func mentioned(pending ...*syntax.Expr) (names []string) {
	for ; len(pending) > 0; pending = append(pending[1:], pending[0].Args...) {
		if e := pending[0]; e.Kind == syntax.Name || e.Kind == syntax.Call {
			names = append(names, e.Text)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// removed reports whether a name was declared, and then taken out of the model.
func (l *loader) removed(name string) bool {
	k, retyped := l.retyped[name]
	return retyped && k == 0
}
