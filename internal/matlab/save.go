package matlab

import (
	"path"
	"slices"
	"strings"
)

// writers write a file, which has this extension unless its name gives one.
var writers = map[string]string{
	"save": ".mat", "datatomfile": ".m", "xlswrite": ".xls", "csvwrite": "", "dlmwrite": "", "fopen": "",
	"writematrix": ".txt", "writetable": ".txt", "writecell": ".txt", "writetimetable": ".txt",
}

// Writes reports whether the function of a name may write a file.
func Writes(name string) bool {
	_, ok := writers[name]
	return ok
}

// savedFile is a file that a Session would have written. What is on disk under its name is out of date.
type savedFile struct {
	name      string
	variables *record // nil if they are not known
}

func fileName(name, extension string) string {
	if name = path.Clean(strings.ReplaceAll(name, `\`, "/")); path.Ext(name) == "" {
		return name + extension
	}
	return name
}

// Saved names the files that sessions would have written, in order, from the one at an index on.
func (l *Library) Saved(from int) (names []string) {
	for _, f := range l.saved[from:] {
		names = append(names, f.name)
	}
	return names
}

// write notes the file that a writer names: its first argument that is known to be text, and no option.
func (m *Machine) write(writer string, args []*node) {
	var words []string
	whole := true // every argument is understood
	for _, n := range args {
		before, word := m.place, text("")
		_ = guard(func() { word, _ = m.evaluate(n).(text) }) // What fails is no known text.
		if m.place = before; word != "" && word[0] != '-' {
			words = append(words, string(word))
		} else if !strings.HasPrefix(string(word), "-v") && word != "-mat" {
			whole = false
		}
	}
	if len(words) == 0 || writer == "fopen" && (len(words) == 1 || !strings.ContainsAny(words[1], "wWaA+")) {
		return
	}
	f := savedFile{name: fileName(words[0], writers[writer])}
	if writer == "save" && whole && len(words) > 1 {
		_ = guard(func() { // On failure the file's content stays unknown.
			variables := newRecord()
			for _, name := range words[1:] {
				v := m.lookup(name)
				if v == nil {
					return
				}
				variables.set(name, v.share())
			}
			f.variables = variables
		})
	}
	m.spend(callCost)
	m.library.saved = append(m.library.saved, f)
}

// savedVariables returns what a session has saved under a name, or nil if none has.
func (m *Machine) savedVariables(name, extension string) *record {
	m.spend(float64(len(m.library.saved)))
	name = fileName(name, extension)
	for _, f := range slices.Backward(m.library.saved) {
		if f.name == name && f.variables == nil {
			m.refusef("the model file writes %s before this reads it, and only a save of known variables by name is followed", name)
		} else if f.name == name {
			return f.variables
		}
	}
	return nil
}
