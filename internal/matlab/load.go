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

// file reads a file whose name may leave out one of the extensions, and returns its full name.
func (m *Machine) file(name string, extensions ...string) (string, []byte) {
	if m.loads++; m.loads > maxLoads {
		m.failf("the code loads more than %d files, which is the limit", maxLoads)
	}
	names := []string{name}
	if path.Ext(name) == "" {
		names = nil
		for _, extension := range append(extensions, "") {
			names = append(names, name+extension)
		}
	}
	var first error
	for _, name := range names {
		content, err := m.library.content(name)
		if err == nil {
			return name, content
		}
		if first == nil || errors.Is(first, fs.ErrNotExist) && !errors.Is(err, fs.ErrNotExist) {
			first = err
		}
	}
	m.failf("%w", first)
	return "", nil
}

// load gives a file's variables as a structure, or a table of numbers as a matrix. With no result
// wanted, it puts them in the workspace.
func (m *Machine) load(args []Value, wanted int) []Value {
	words := slices.DeleteFunc(m.texts(args), func(word string) bool { return word == "-ascii" || word == "-mat" })
	if len(words) == 0 || slices.ContainsFunc(words, isPattern) {
		m.refusef("this use of load is not supported")
	}
	all, table := m.savedVariables(words[0], ".mat"), false
	if all == nil {
		all, table = m.readFile(words[0])
	}
	if table && wanted > 0 {
		return []Value{all.fields[all.order[0]]}
	}
	loaded := newRecord()
	for _, name := range all.order {
		if table || len(words) == 1 || slices.Contains(words[1:], name) {
			loaded.set(name, all.fields[name])
		}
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

// readFile returns the variables of a MAT-file, or a table of numbers under the name of its file.
func (m *Machine) readFile(name string) (variables *record, table bool) {
	name, content := m.file(name, ".mat")
	variables, table = newRecord(), !matfile.Is(content)
	if table {
		variables.set(strings.TrimSuffix(path.Base(name), path.Ext(name)), m.readTable(name, content))
	} else {
		stored, err := matfile.Read(content)
		if err != nil {
			m.failf("%s: %w", name, err)
		}
		for _, v := range stored {
			variables.set(v.Name, m.storedValue(v))
		}
	}
	m.library.use(name)
	return variables, table
}

func (m *Machine) storedValue(v matfile.Variable) Value {
	switch {
	case len(v.Dims) == 2:
		return m.build(v.Dims[0], v.Dims[1], func(i, j int) float64 { return v.Values[j*v.Dims[0]+i] }).value()
	case v.Text != "":
		return text(v.Text)
	case v.Texts != nil:
		return cell{grid: fill(m, len(v.Texts), 1, func(i, _ int) Value { return text(v.Texts[i]) })}
	}
	return unknown()
}

var notPlain = regexp.MustCompile(`(?m)^[^%#\n]*(?:[\[\](){}@'"*/:]|,[ \t]*,)`)

// readTable reads a text file of numbers, which is a matrix without its brackets.
func (m *Machine) readTable(name string, content []byte) Value {
	source := textfile.Decode(content)
	if notPlain.MatchString(source) {
		m.failf("%s must hold only numbers, with none left out", name)
	}
	p := newParser(name, source+"\n]", 1)
	var table *node
	if stopped := guard(func() { table = p.matrix(matrixNode, "]") }); stopped != nil {
		m.failf("%s must hold only numbers, and on line %d: %w", name, stopped.Line, stopped.Err)
	} else if table.args == nil {
		m.failf("%s has no numbers", name)
	}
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
