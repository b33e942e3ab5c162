// Package catalog says what Lastro does with each command, block and option of Dynare 6 and 7.
// Its one table gives the parser its keywords, the loader its notices and refusals, and
// docs/dynare.md its rows.
package catalog

import (
	"slices"
	"strings"
)

// Class is what becomes of a statement or an option.
type Class uint8

// Everything is in exactly one class.
const (
	Done    Class = iota
	Steers        // only Dynare's own algorithms or display, so there is nothing to do
	NotDone       // leaves the posterior alone, and gets a notice by name
	Refused       // would change the result
	classes
)

// Form is how a statement is written.
type Form uint8

// The forms from Equations to Block are blocks, closed by `end;`.
const (
	Command     Form = iota // name(options) names;
	Phrase                  // name(options) anything;
	Declaration             // name(options) symbols;
	Selection               // name(equation tags);
	Equations
	Replacement // a Selection with Equations
	Values      // x = value;
	Shocks
	Fields // x, value, value;
	Paths  // var x; periods 1:4; values 2;
	Bounds // x, y, [low, high];
	Groups // group = x, y;
	Verbatim
	Block    // its lines are passed over
	Function // a line of MATLAB
)

// Options lists names by class, divided by spaces.
type Options [classes]string

// Find returns the class of an option.
func (o Options) Find(name string) (Class, bool) {
	k := slices.IndexFunc(o[:], func(names string) bool { return has(names, name) })
	return Class(max(k, 0)), k >= 0
}

// Names lists the options of every class.
func (o Options) Names() []string { return strings.Fields(strings.Join(o[:], " ")) }

func has(names, name string) bool {
	for listed := range strings.FieldsSeq(names) {
		if listed == name {
			return true
		}
	}
	return false
}

// Entry is a row of the table: statements that are treated alike.
type Entry struct {
	Names string
	Form  Form
	Class Class
	// Anywhere marks a refusal that holds even after estimation, since the statement changes the equations.
	Anywhere bool
	Options  Options // of a statement that is Done; the options of any other share its class
	Sticky   string  // the options that stay in force for later commands
	Note     string
}

// Sticks reports whether an option stays in force for later commands.
func (e *Entry) Sticks(option string) bool { return has(e.Sticky, option) }

var byName = func() map[string]*Entry {
	entries := map[string]*Entry{}
	for k := range Table {
		for name := range strings.FieldsSeq(Table[k].Names) {
			entries[name] = &Table[k]
		}
	}
	return entries
}()

// Find returns the entry of a statement, or nil if Dynare has none of that name.
func Find(name string) *Entry { return byName[name] }

// IsKeyword reports whether a word begins a statement of Dynare's own language, as against MATLAB.
func IsKeyword(name string) bool { return byName[name] != nil && byName[name].Form != Function }

// Keywords lists the words for which IsKeyword holds.
func Keywords() (words []string) {
	for _, e := range Table {
		if e.Form != Function {
			words = append(words, strings.Fields(e.Names)...)
		}
	}
	return words
}
