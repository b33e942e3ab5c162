package matlab

import (
	"errors"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matfile"
	"github.com/lastro/lastro/internal/textfile"
)

// data reads a file, whose name may leave out one of the extensions.
func (l *Library) data(name string, extensions ...string) ([]byte, error) {
	content, err := l.content(name)
	for k := 0; k < len(extensions) && err != nil && path.Ext(name) == ""; k++ {
		if content, second := l.content(name + extensions[k]); !errors.Is(second, fs.ErrNotExist) {
			return content, second
		}
	}
	return content, err
}

func (m *Machine) content(name string, extensions ...string) []byte {
	if m.loads++; m.loads > maxLoads {
		m.failf("the code loads more than %d files, which is the limit", maxLoads)
	}
	content, err := m.library.data(name, extensions...)
	if err != nil {
		m.failf("%w", err)
	}
	return content
}

// load gives a file's variables as a structure, or a table of numbers as a matrix. With no result
// wanted, it puts them in the workspace.
func (m *Machine) load(args []Value, wanted int) []Value {
	words := slices.DeleteFunc(m.texts(args), func(word string) bool { return word == "-ascii" || word == "-mat" })
	if len(words) == 0 || slices.ContainsFunc(words, isPattern) {
		m.refusef("this use of load is not supported")
	}
	name := words[0]
	content, loaded := m.content(name, ".mat"), newRecord()
	if matfile.Is(content) {
		m.readVariables(loaded, name, content, words[1:])
	} else if table := m.readTable(name, content); wanted > 0 {
		return []Value{table}
	} else {
		loaded.set(strings.TrimSuffix(path.Base(name), path.Ext(name)), table)
	}
	if wanted > 0 {
		return []Value{loaded}
	}
	for name, v := range loaded.fields {
		m.set(name, v)
	}
	return nil
}

func isPattern(word string) bool { return strings.HasPrefix(word, "-") || strings.Contains(word, "*") }

func (m *Machine) readVariables(into *record, name string, content []byte, only []string) {
	variables, err := matfile.Read(content)
	if err != nil {
		m.failf("%s: %w", name, err)
	}
	for _, v := range variables {
		switch {
		case len(only) > 0 && !slices.Contains(only, v.Name):
		case len(v.Dims) == 2:
			into.set(v.Name, m.build(v.Dims[0], v.Dims[1], func(i, j int) float64 { return v.Values[j*v.Dims[0]+i] }).value())
		case v.Text != "":
			into.set(v.Name, text(v.Text))
		default: // of a type that the reader passes over, so that any use is refused
			into.set(v.Name, Part(map[string]Value{}))
		}
	}
}

var notPlain = regexp.MustCompile(`(?m)^[^%#\n]*(?:[\[\](){}@'"*/:]|,[ \t]*,)`)

// readTable reads a text file of numbers, which is a matrix without its brackets.
func (m *Machine) readTable(name string, content []byte) Value {
	source := textfile.Decode(content)
	if notPlain.MatchString(source) {
		m.failf("%s must hold only numbers, with none left out", name)
	}
	p := newParser(name, source+"\n]", 1)
	table := p.matrix(matrixNode, "]")
	caller := m.open(&frame{in: p.unit}, nil, nil)
	for _, word := range p.unit.mentions {
		if _, ok := constants[word]; !ok {
			m.place = caller
			m.failf("%s must hold only numbers, and has %.40q", name, word)
		}
	}
	v := m.evaluate(table)
	m.place = caller
	return v
}
