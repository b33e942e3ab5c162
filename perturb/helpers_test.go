package perturb

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/model"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func parse(text string) *model.Model {
	return must(model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(text)}}, "m.mod"))
}

func own(name string, defines ...string) *model.Model {
	return must(model.LoadWith("testdata/"+name+".mod", model.LoadOptions{Defines: defines}))
}

func shared(tb testing.TB, name string, defines ...string) *model.Model {
	return must(model.LoadWith(testenv.Shared(tb, "reference/"+name+".mod"), model.LoadOptions{Defines: defines}))
}

func with(m *model.Model, name string, v float64) *model.Model {
	if err := m.Set(name, v); err != nil {
		panic(err)
	}
	return m
}

func solve(m *model.Model, order int) *Solution { return must(Solve(m, Options{Order: order})) }

// inZ finds a lagged variable, a shock, or "1".
func inZ(s *Solution, name string) int {
	for k, v := range s.States {
		if s.Model.Variables[v].Name == name {
			return k
		}
	}
	if name == "1" {
		return len(s.States) + len(s.Model.Shocks)
	}
	return len(s.States) + must(index(s.Model.Shocks, "shock", name))
}

// coefficient returns, by regime, a variable's steady state or its derivative by one or two elements of z.
func coefficient(s *Solution, variable string, by ...string) (values []float64) {
	v := must(s.Variable(variable))
	for _, r := range s.Rules {
		switch len(by) {
		case 0:
			values = append(values, r.SteadyState[v])
		case 1:
			values = append(values, r.First[v][inZ(s, by[0])])
		default:
			values = append(values, r.Second[v][inZ(s, by[0])*len(r.First[v])+inZ(s, by[1])])
		}
	}
	return values
}

func radii(s *Solution) []float64 {
	stability, forward := s.Radii()
	return []float64{stability, forward}
}

func within(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	ok := len(got) == len(want)
	for i := 0; ok && i < len(got); i++ {
		ok = math.Abs(got[i]-want[i]) <= tolerance || math.IsNaN(got[i]) && math.IsNaN(want[i])
	}
	if !ok {
		t.Errorf("%s: got %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

func wantStatus(t *testing.T, s *Solution, want Status) {
	t.Helper()
	if s.Status != want {
		t.Fatalf("got %v with the radii %v, want %v", s.Status, radii(s), want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}
