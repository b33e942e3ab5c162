package matlab

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lastro/lastro/internal/matfile"
	"github.com/lastro/lastro/internal/textfile"
)

const advice = "if this is valid MATLAB, run the script there or in Octave, save the observables with save -v7, and use that file"

// Run returns the variables that a script of data leaves, by name. It gets other files from read.
func Run(source []byte, read func(name string) ([]byte, error), sheets SheetReader) ([]matfile.Variable, error) {
	m := NewLibrary(read).NewMachine()
	m.sheets = sheets
	m.strict = true // NaN would pass for a missing observation
	stopped := guard(func() {
		u := newParser("", textfile.Decode(source), 1).file()
		m.start(u)
		m.run(u.script)
	})
	if stopped != nil && stopped.Cause == Unsupported {
		return nil, fmt.Errorf("%w; %s", stopped, advice)
	}
	if stopped != nil {
		return nil, stopped
	}
	var variables []matfile.Variable
	for _, name := range slices.Sorted(maps.Keys(m.frame.variables)) {
		value := m.frame.variables[name].value
		t, _ := value.(text)
		v := matfile.Variable{Name: name, Text: string(t)}
		if a, ok := numeric(value); ok {
			v.Dims, v.Values = []int{a.rows, a.columns}, a.values
		}
		if value != nil {
			variables = append(variables, v)
		}
	}
	return variables, nil
}
