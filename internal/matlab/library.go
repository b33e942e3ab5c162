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
	stored map[string][]byte                 // every file read, by name
}

type entry struct {
	unit      *unit
	unread    error
	malformed *Error
}

// NewLibrary returns a library that gets its files from read.
func NewLibrary(read func(name string) ([]byte, error)) *Library {
	return &Library{read: read, code: map[string]entry{}, stored: map[string][]byte{}}
}

func (l *Library) content(name string) ([]byte, error) {
	if content, ok := l.stored[name]; ok {
		return content, nil
	}
	if l.read == nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	content, err := l.read(name)
	if err == nil {
		l.stored[name] = content
	}
	return content, err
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

// Seal reads whatever the files so far mention, on any branch, and then stops reading. It returns all files by name.
func (l *Library) Seal() map[string][]byte {
	for visited := map[string]bool{}; len(visited) < len(l.code); {
		for _, name := range slices.Sorted(maps.Keys(l.code)) {
			if u := l.code[name].unit; !visited[name] && u != nil {
				l.readMentions(u)
			}
			visited[name] = true
		}
	}
	l.read = nil
	return l.stored
}

func (l *Library) readMentions(u *unit) {
	for k, name := range u.mentions {
		if l.entry(name); k > 0 && (u.mentions[k-1] == "load" || u.mentions[k-1] == "csvread") {
			_, _ = l.data(name, ".mat") // if it is missing, the line that loads it will say so
		}
	}
}
