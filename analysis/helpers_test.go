package analysis

import (
	"math"
	"os"
	"slices"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

var nan = math.NaN()

// must ends the test binary on an error in a step that the test does not examine.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func testdata(name string) string { return string(must(os.ReadFile("testdata/" + name))) }

func parse(source string) *model.Model {
	return must(model.LoadFS(fstest.MapFS{"test.mod": {Data: []byte(source)}}, "test.mod"))
}

func calibrated(m *model.Model) *posterior.StateSpace {
	return must(posterior.Solve(m, must(m.Calibrated())))
}

// ar1 is x = mu + rho*(x(-1) - mu) + e with sd(e) = 2, observed without error.
const ar1 = `var x; varexo e; parameters rho mu; rho = 0.5; mu = 3;
model(linear); x = mu + rho*(x(-1) - mu) + e; end;
shocks; var e; stderr 2; end; varobs x;
estimated_params; rho, 0.5, , , uniform_pdf, , , -0.99, 0.99; mu, 3, , , normal_pdf, 0, 10; end;`

func observeAR1(x ...float64) *posterior.Posterior {
	return must(posterior.New(parse(ar1), must(data.NewTable(data.Quarter(2000, 1), []string{"x"}, [][]float64{x}))))
}

// simulated returns observables drawn from the calibrated model, with a late start, an empty period
// and a ragged end.
func simulated(m *model.Model, periods int, seed uint64) *data.Table {
	s := calibrated(m)
	sys := s.System()
	_, p, k := sys.Dims()
	path := propagate(sys, nil, mat.NewDense(periods, k, fillNormal(parallel.Stream(seed, 0), make([]float64, periods*k))))
	names, columns := make([]string, p), make([][]float64, p)
	for i, v := range m.Observed {
		names[i], columns[i] = m.Variables[v].Name, mat.Col(nil, i, path)
		for t := range periods {
			columns[i][t] += s.Mean[i] + s.Trend[i]*float64(t+1)
		}
		columns[i][5] = nan
	}
	columns[p-1][0], columns[0][periods-1] = nan, nan
	return must(data.NewTable(data.Quarter(2000, 1), names, columns))
}

// estimated returns a test model on simulated data, and its solution at the initial values.
func estimated(source string) (*posterior.Posterior, *posterior.StateSpace) {
	m := parse(source)
	p := must(posterior.New(m, simulated(m, 30, 1)))
	return p, must(p.StateSpace(p.Initial()))
}

func row(values ...float64) *mat.Dense { return mat.NewDense(1, len(values), slices.Clone(values)) }

func column(values ...float64) mat.Matrix { return row(values...).T() }

// near requires equal shapes and equal elements, NaN included, within an absolute or relative tolerance.
func near(t *testing.T, what string, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	rows, columns := want.Dims()
	if r, c := got.Dims(); r != rows || c != columns {
		t.Errorf("%s: got %d by %d, want %d by %d", what, r, c, rows, columns)
		return
	}
	for i := range rows {
		for j := range columns {
			g, w := got.At(i, j), want.At(i, j)
			if !scalar.Same(g, w) && !scalar.EqualWithinAbsOrRel(g, w, tolerance, tolerance) {
				t.Errorf("%s at (%d, %d): got %v, want %v", what, i, j, g, w)
				return
			}
		}
	}
}
