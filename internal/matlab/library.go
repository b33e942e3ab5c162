package matlab

import (
	"errors"
	"io/fs"
	"maps"
	"regexp"
	"slices"

	"github.com/lastro/lastro/internal/textfile"
)

// Library is the files of one folder. It reads each once, when code first asks for it.
type Library struct {
	read   func(name string) ([]byte, error) // nil once sealed
	code   map[string]entry                  // by function name; an empty entry is a file that does not exist
	cached map[string][]byte                 // every file read, by name
	used   map[string][]byte                 // those of them that have served
	called map[string]bool                   // the code that runs outside a Session, and so may run again on other numbers
	saved  []savedFile
}

type entry struct {
	unit      *unit
	unread    error
	malformed *Error
}

// NewLibrary returns a library that gets its files from read.
func NewLibrary(read func(name string) ([]byte, error)) *Library {
	return &Library{
		read: read, code: map[string]entry{}, cached: map[string][]byte{}, used: map[string][]byte{}, called: map[string]bool{},
	}
}

var errSealed = errors.New("the code does not read this file at the calibration, so the model has no copy of it: load it on every branch")

func (l *Library) content(name string) ([]byte, error) {
	if content, ok := l.cached[name]; ok {
		return content, nil
	}
	if l.read == nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: errSealed}
	}
	content, err := l.read(name)
	if err == nil {
		l.cached[name] = content
	}
	return content, err
}

// use marks a file that has been read as one that the model needs.
func (l *Library) use(name string) {
	if l.read != nil {
		l.used[name] = l.cached[name]
	}
}

var identifier = regexp.MustCompile(`^[A-Za-z]\w{0,62}$`)

func (l *Library) entry(name string) entry {
	e, known := l.code[name]
	if known || l.read == nil || !identifier.MatchString(name) {
		return e
	}
	if content, err := l.content(name + ".m"); err == nil {
		e.malformed = guard(func() { e.unit = newParser(name+".m", textfile.Decode(content), 1).file() })
	} else if !errors.Is(err, fs.ErrNotExist) {
		e.unread = err
	}
	l.code[name] = e
	return e
}

func (m *Machine) unit(name string) *unit {
	e := m.library.entry(name)
	if e.malformed != nil {
		panic(e.malformed)
	}
	if e.unread != nil {
		m.failf("%w", e.unread)
	}
	if l := m.library; e.unit != nil && l.read != nil {
		l.use(name + ".m")
		l.called[name] = l.called[name] || m.top == nil
	}
	return e.unit
}

// Signature returns how many arguments and results the function in name.m has.
func (l *Library) Signature(name string) (arguments, results int, stopped *Error) {
	m := l.NewMachine()
	m.start(&unit{name: name + ".m"})
	stopped = guard(func() {
		f := m.resolve(name, m.frame.in).function
		if f == nil {
			m.failf("the file must start with a function")
		}
		arguments, results = len(f.parameters), len(f.results)
	})
	return arguments, results, stopped
}

// Seal stops the reading of files, and returns by name those that have served. To them it adds the
// functions that called code names on a branch not yet taken, but never data or a script.
func (l *Library) Seal() map[string][]byte {
	var pending []string
	for _, name := range slices.Sorted(maps.Keys(l.called)) {
		if l.called[name] {
			pending = append(pending, name)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, name := range l.code[pending[0]].unit.mentions {
			if u := l.entry(name).unit; u != nil && u.isFunction() && !l.called[name] {
				l.use(name + ".m")
				l.called[name], pending = true, append(pending, name)
			}
		}
	}
	// What stays must behave as it will when only these files are left.
	maps.DeleteFunc(l.code, func(name string, e entry) bool { return e.unit != nil && l.used[name+".m"] == nil })
	l.read, l.cached = nil, l.used
	return l.used
}
