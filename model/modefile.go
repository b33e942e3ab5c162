package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matfile"
)

// SavedMode returns the values in the file that mode_file names, in the order of Estimated, or nil
// if there is no such file. A parameter that it lacks has its initial value.
func (m *Model) SavedMode() []float64 {
	if m.savedMode == nil {
		return nil
	}
	return each(m.free, func(f freeParameter) float64 {
		if v, ok := m.savedMode[f.target]; ok {
			return v
		}
		return m.describe(f).Initial
	})
}

// readModeFile fills savedMode. It returns, by name, the part of the file that Source must carry.
// The file is only one more start, so a model does without one that is missing or damaged.
func (l *loader) readModeFile() map[string][]byte {
	carried, name := map[string][]byte{}, l.Options.ModeFile
	if name == "" || len(l.free) == 0 {
		return carried
	}
	name = strings.TrimSuffix(name, ".mat") + ".mat"
	if inOutput := path.Join(l.Name, "Output", name); !l.files.has(name) && l.files.has(inOutput) {
		name = inOutput // where Dynare saves it
	}
	content, err := l.files.read(name)
	var variables []matfile.Variable
	if err == nil {
		variables, err = matfile.Read(content)
	}
	find := func(name string) matfile.Variable {
		if k := slices.IndexFunc(variables, func(v matfile.Variable) bool { return v.Name == name }); k >= 0 {
			return variables[k]
		}
		return matfile.Variable{Name: name}
	}
	values, names := find("xparam1"), find("parameter_names")
	if err == nil {
		err = l.matchMode(values.Values, names.Texts)
	}
	if err != nil {
		l.notice("mode_file %s is not used: %v", l.Options.ModeFile, err)
	} else {
		carried[name] = matfile.Encode([]matfile.Variable{values, names})
	}
	return carried
}

// matchMode pairs saved values with the estimated parameters: by name, or failing that in Dynare's order.
func (m *Model) matchMode(values []float64, names []string) error {
	switch {
	case len(values) == 0 || slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }):
		return errors.New("it has no xparam1 of finite numbers")
	case names == nil && len(values) == len(m.free):
		names = each(slices.SortedStableFunc(slices.Values(m.free), dynareOrder), func(f freeParameter) string { return m.dynareNames(f)[0] })
		m.notice("mode_file %s names no parameters: its values are taken in Dynare's order", m.Options.ModeFile)
	case len(names) != len(values):
		return fmt.Errorf("it has %d values and %d names, for %d estimated parameters", len(values), len(names), len(m.free))
	}
	saved := map[target]float64{}
	var absent []string
	for _, f := range m.free {
		spellings := m.dynareNames(f)
		if k := slices.IndexFunc(names, func(name string) bool { return slices.Contains(spellings, strings.TrimSpace(name)) }); k < 0 {
			absent = append(absent, m.describe(f).Name)
		} else if saved[f.target] = values[k]; f.isDeviation() {
			saved[f.target] = math.Abs(values[k]) // Dynare lets the sign float
		}
	}
	if len(saved) == 0 {
		return errors.New("it has none of the estimated parameters")
	}
	if m.savedMode = saved; absent != nil {
		m.notice("mode_file %s lacks %s: the initial value stands in", m.Options.ModeFile, list(absent))
	}
	return nil
}

// dynareOrder puts standard deviations first, then correlations, then parameters; and shocks before measurement errors.
func dynareOrder(a, b freeParameter) int {
	rank := func(f freeParameter) int {
		first := map[kind]int{exogenous: 0, endogenous: 1, parameter: 4}[f.of]
		if f.i != f.j {
			return first + 2
		}
		return first
	}
	return cmp.Compare(rank(a), rank(b))
}

// dynareNames lists what the versions of Dynare call an estimated parameter.
func (m *Model) dynareNames(f freeParameter) []string {
	a, b := m.symbolOf(f.of, f.i).Name, m.symbolOf(f.of, f.j).Name
	switch {
	case f.i != f.j:
		return []string{"corr " + a + ", " + b, "corr " + b + ", " + a, "corr " + a + "," + b, "corr " + b + "," + a}
	case f.isDeviation():
		return []string{a, "stderr " + a}
	}
	return []string{a}
}
