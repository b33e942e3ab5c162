package seriesfile

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/matfile"
	"github.com/lastro/lastro/internal/matlab"
)

func matTable(content []byte, wanted []string) (*data.Table, error) {
	variables, err := matfile.Read(content)
	if err != nil {
		return nil, err
	}
	return variableTable(variables, wanted)
}

func matSeries(content []byte, o Options) (data.Series, error) {
	var wanted []string
	if o.Column != "" {
		wanted = []string{o.Column}
	}
	t, err := matTable(content, wanted)
	switch {
	case err != nil:
		return data.Series{}, err
	case len(t.Names()) > 1:
		return data.Series{}, fmt.Errorf("it holds the series %q; choose one with %s", t.Names(), setting("column", "NAME"))
	case t.Start().Frequency() == data.Undated:
		return data.Series{}, errors.New("it has no dates; give the first in a variable such as INIT__ = '1998Q1'")
	}
	s := data.Series{Name: t.Names()[0]}
	s.Values, _ = t.Column(s.Name)
	for i := range s.Values {
		s.Periods = append(s.Periods, t.Start().Add(i))
	}
	return s, nil
}

func scriptTable(path string, content []byte, wanted []string) (*data.Table, error) {
	variables, err := matlab.Run(content, func(name string) ([]byte, error) {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(path), name)
		}
		return readFile(name, Options{})
	}, readBlock)
	if err != nil {
		return nil, err
	}
	return variableTable(variables, wanted)
}

func isVector(v matfile.Variable) bool { return len(v.Dims) == 2 && min(v.Dims[0], v.Dims[1]) == 1 }

// variableTable takes a vector for each wanted name, and the first period from Dynare's INIT__.
func variableTable(variables []matfile.Variable, wanted []string) (*data.Table, error) {
	var present, absent []string
	for _, v := range variables {
		if isVector(v) && len(v.Values) > 1 {
			present = append(present, v.Name)
		}
	}
	if wanted == nil {
		wanted = ofUsualLength(variables)
	}
	var columns [][]float64
	for _, name := range wanted {
		v, found := findVariable(variables, name, wanted)
		if !found {
			absent = append(absent, name)
		} else if err := checkVector(v); err != nil {
			return nil, err
		}
		columns = append(columns, v.Values)
	}
	if absent != nil {
		return nil, absentNames("variable", absent, wanted, present)
	}
	start := data.Index(1)
	if init, found := findVariable(variables, "INIT__", nil); found {
		if p, err := data.ParsePeriod(strings.TrimRight(init.Text, "YyAa")); err == nil && p.Frequency() != data.Undated {
			start = p
		}
	}
	return data.NewTable(start, wanted, columns)
}

// findVariable takes another letter case only where that is the one possibility.
func findVariable(variables []matfile.Variable, name string, wanted []string) (matfile.Variable, bool) {
	if i := slices.IndexFunc(variables, func(v matfile.Variable) bool { return v.Name == name }); i >= 0 {
		return variables[i], true
	}
	alike := filter(variables, func(v matfile.Variable) bool {
		return strings.EqualFold(v.Name, name) && !slices.Contains(wanted, v.Name)
	})
	if len(alike) != 1 {
		return matfile.Variable{}, false
	}
	return alike[0], true
}

func checkVector(v matfile.Variable) error {
	switch infinite := slices.IndexFunc(v.Values, func(x float64) bool { return math.IsInf(x, 0) }); {
	case v.Dims == nil:
		return fmt.Errorf("variable %s is not an array of real numbers", v.Name)
	case !isVector(v):
		return fmt.Errorf("variable %s has size %v; it must be a vector", v.Name, v.Dims)
	case infinite >= 0:
		return fmt.Errorf("%s(%d) is infinite; write NaN if it is missing", v.Name, infinite+1)
	case len(v.Values) == 0:
		return fmt.Errorf("variable %s has no values", v.Name)
	}
	return nil
}

// ofUsualLength names the vectors that have the commonest length, leaving out such as a longer time line.
func ofUsualLength(variables []matfile.Variable) []string {
	byLength, usual := map[int][]string{}, 0
	for _, v := range variables {
		if n := len(v.Values); n > 1 && checkVector(v) == nil {
			if byLength[n] = append(byLength[n], v.Name); len(byLength[n]) > len(byLength[usual]) {
				usual = n
			}
		}
	}
	return byLength[usual]
}
