// Package macro is Dynare's macro processor: @#define, @#if, @#for, @#include and @{...}.
// Like Dynare's, it knows nothing of the model's comments, and expands inside them too.
package macro

import (
	"errors"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/lastro/lastro/model/internal/source"
)

// Limits that end a runaway expansion quickly.
const (
	maxIncludeDepth = 32
	maxIncludes     = 1000
	maxNesting      = 200       // of directives, of an expression, and of function calls
	maxSteps        = 2_000_000 // lines visited, operations done and elements made, in all
)

// Expand returns the text of the named file with its macros expanded. Paths have forward slashes.
// It starts from the caller's defines, each name=value or a bare name, and returns those that had no effect.
func Expand(name string, read func(name string) (string, error), defines ...string) (text *source.Text, idle []string, err error) {
	content, err := read(name)
	if err != nil {
		return nil, nil, err
	}
	x := &expander{read: read, folders: []string{path.Dir(name)}, globals: map[string]value{}, functions: map[string]function{}}
	x.readOptions(name, content)
	x.accept(defines)
	x.file(name, content)
	return &x.out, x.idle(), x.err
}

// expander keeps its first error, after which every step does nothing.
type expander struct {
	read      func(string) (string, error)
	folders   []string // where includes are sought; the first is the model's
	globals   map[string]value
	functions map[string]function
	given     []given
	out       source.Text
	err       error

	at                      source.Origin
	column                  int
	steps, depth            int
	includes, includesAbove int
}

func (x *expander) fail(format string, args ...any) {
	if x.err == nil {
		x.err = x.at.Errorf(x.column, format, args...)
	}
}

// spend counts work, and reports whether to go on.
func (x *expander) spend(steps int) bool {
	if x.steps += steps; x.steps > maxSteps {
		x.fail("macro expansion takes more than the limit of %d steps", maxSteps)
	}
	return x.err == nil
}

func (x *expander) file(name, content string) {
	lines := x.split(name, content)
	body, end := x.nest(&lines, 0)
	if end != nil {
		x.goTo(end)
		x.fail("@#%s has nothing to close", end.directive)
	}
	x.run(body)
}

var optionLine = regexp.MustCompile(`^\s*//\s*--\+\s*options:(.*)\+--`)

// readOptions applies -Dname=value and -Ifolder from a first line such as `// --+ options: -Dn=2 +--`.
func (x *expander) readOptions(name, content string) {
	match := optionLine.FindStringSubmatch(content)
	if match == nil {
		return
	}
	x.at, x.column = source.Origin{File: name, Line: 1}, 1
	for option := range strings.FieldsSeq(strings.ReplaceAll(match[1], ",", " ")) {
		if definition, ok := strings.CutPrefix(option, "-D"); ok {
			x.define(definition)
		} else if folder, ok := strings.CutPrefix(option, "-I"); ok {
			x.folders = append(x.folders, source.Resolve(x.folders[0], folder))
		} else if name, _, _ := strings.Cut(option, "="); name == "exclude_eqs" || name == "include_eqs" {
			x.fail("%s is not supported, and would change the result: use model_remove", name)
		}
	}
}

func (x *expander) goTo(l *line) { x.at, x.column = l.origin, l.column }

func (x *expander) run(lines []*line) {
	for _, l := range lines {
		if x.goTo(l); !x.spend(1 + len(l.text)/64) {
			return
		}
		switch l.directive {
		case "":
			x.emit(l)
		case "define":
			x.define(l.text)
		case "if", "ifdef", "ifndef":
			x.choose(l)
		case "for":
			x.loop(l)
		case "include":
			x.include(x.text(x.evaluate(l.text)))
		case "includepath":
			x.folders = append(x.folders, source.Resolve(x.folders[0], x.text(x.evaluate(l.text))))
		case "error":
			x.fail("@#error: %s", x.evaluate(l.text))
		}
	}
}

func (x *expander) emit(l *line) {
	var out strings.Builder
	for rest := l.text; x.err == nil; {
		before, after, found := strings.Cut(rest, "@{")
		if out.WriteString(before); !found {
			break
		}
		x.column = len(l.text) - len(after) - 1
		var inner string
		if inner, rest, found = cutOutsideQuotes(after, "}"); !found {
			x.fail("this @{ has no closing }")
		}
		text := x.evaluate(inner).String()
		x.spend(len(text) / 4)
		out.WriteString(text)
	}
	if len(x.out.String())+out.Len() > source.MaxSize {
		x.fail("macros expand to more than the limit of %d MB", source.MaxSize>>20)
	}
	x.out.AddLine(out.String(), l.origin)
}

func (x *expander) define(text string) {
	p := x.newParser(text)
	name := p.name()
	if p.accept("(") {
		f := function{parameters: p.names(")")}
		p.expect("=")
		f.body = p.whole()
		x.functions[name] = f
		return
	}
	if p.token == "" {
		x.set(name, boolean(true))
		return
	}
	p.expect("=")
	x.set(name, x.eval(p.whole(), nil))
}

func (x *expander) choose(l *line) {
	for ; l != nil; l = l.otherwise {
		x.goTo(l)
		taken := true
		switch l.directive {
		case "if", "elseif":
			taken = x.truth(x.evaluate(l.text))
		case "ifdef", "ifndef":
			taken = x.defined(x.newParser(l.text).name()) == (l.directive == "ifdef")
		}
		if taken {
			x.run(l.body)
			return
		}
	}
}

func (x *expander) defined(name string) bool {
	_, variable := x.get(name)
	_, function := x.functions[name]
	return variable || function
}

func (x *expander) loop(l *line) {
	p := x.newParser(l.text)
	head := p.iteration(p.binary(membership + 1))
	p.end()
	x.iterate(head, nil, func(_ value, locals *scope) {
		// Loop variables are global, as in Dynare.
		for s := locals; s != nil; s = s.outer {
			x.set(s.name, s.value)
		}
		x.run(l.body)
		x.goTo(l)
	})
}

func (x *expander) include(name string) {
	if x.includes++; x.includes > maxIncludes || x.includesAbove == maxIncludeDepth {
		x.fail("@#include goes past the limit of %d files, or of %d inside each other", maxIncludes, maxIncludeDepth)
	}
	for _, folder := range append(x.folders, path.Dir(x.at.File)) {
		if !x.spend(1000) {
			return
		}
		full := source.Resolve(folder, name)
		content, err := x.read(full)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			x.fail("%w", err)
		} else if x.spend(len(content) / 16) {
			x.includesAbove++
			x.file(full, content)
			x.includesAbove--
		}
		return
	}
	x.fail("cannot find the included file %q", name)
}
