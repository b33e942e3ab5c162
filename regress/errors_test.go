package regress

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/badinput"
)

func TestFormulaTerms(t *testing.T) {
	table := newTable(t, []string{"y", "x", "GDP (real)"}, []float64{1, 2, 3}, []float64{4, 5, 6}, []float64{7, 8, 9})
	d := design(t, table, "y~ GDP (real) : x + lag( lag(y) ) - 1", "lag(lag(y))")
	if len(d.X) != 2 || d.X[0].Name != "GDP (real):x" || !slices.Equal(d.X[0].Values, []float64{28, 40, 54}) || d.X[0].Common ||
		!math.IsNaN(d.X[1].Values[1]) || d.X[1].Values[2] != 1 || !d.X[1].Common {
		t.Errorf("the regressors are %+v", d.X)
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	const n = 30
	base := design(t, simulated(t, 1, n, 1), "y ~ x + z")
	y, x, z := base.Y.Values, base.X[1].Values, base.X[2].Values
	column := func(f func(i int) float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = f(i)
		}
		return values
	}
	table := newTable(t, []string{"y", "x", "z", "sum", "zero", "same", "brief", "none", "huge", "coin"}, y, x, z,
		column(func(i int) float64 { return float64(float32(x[i] + 2*z[i])) }),
		column(func(int) float64 { return 0 }),
		column(func(int) float64 { return 3 }),
		append(slices.Clone(x[:3]), slices.Repeat([]float64{math.NaN()}, n-3)...),
		column(func(int) float64 { return math.NaN() }),
		column(func(int) float64 { return math.Inf(1) }),
		column(func(i int) float64 { return float64(i / 10 % 2) }))
	for _, c := range []struct {
		formula, common string
		regimes         int
		want            string
	}{
		{"y = x", "", 1, `not of the form`},
		{"y ~ x +", "", 1, "lacks a name"},
		{"y ~ x * z", "", 1, "a product a:b"},
		{"y ~ x + x", "", 1, "has x twice"},
		{"y ~ 0", "", 1, "no regressor"},
		{"y ~ sun", "", 1, `no column "sun"; did you mean "sum"?`},
		{"y ~ x", "z", 2, `"z" cannot be common`},
		{"y ~ 0 + x", "x", 2, "every regressor is common"},
		{"y ~ x + z + sum", "", 1, "sum is a linear function of x, z;"},
		{"y ~ x + same", "", 2, "same is a linear function of constant;"},
		{"y ~ zero", "", 1, "zero is zero at all 30 events"},
		{"y ~ z + brief", "", 1, "too few events: 3 have every value, and 3 parameters need at least 4"},
		{"y ~ x + z", "", 5, "too few events: 30 have every value, and 36 parameters"},
		{"y ~ none", "", 1, "none has no value"},
		{"y ~ huge", "", 1, "huge is +Inf at 1"},
		{"same ~ x", "", 1, "give same exactly"},
		{"coin ~ 1", "", 2, "2 regimes give coin exactly"},
		{"y ~ x", "", 7, "2 to 6 regimes"},
	} {
		err := func() error {
			formula, err := ParseFormula(c.formula, strings.Fields(c.common)...)
			if err != nil {
				return err
			}
			d, err := formula.Design(table)
			if err != nil {
				return err
			}
			if c.regimes == 1 {
				_, err = LeastSquares(d)
			} else {
				_, err = Switching(t.Context(), d, Search{Regimes: c.regimes})
			}
			return err
		}()
		if !badinput.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.formula, err, c.want)
		}
	}
}

// One outlier takes a regime to itself, and cannot give it both a constant and a slope.
func TestEmptyRegime(t *testing.T) {
	d := design(t, simulated(t, 1, 60, 1), "y ~ x + z")
	d.Y.Values[20] += 1000
	if _, err := Switching(t.Context(), d, Search{Regimes: 2}); !errors.Is(err, ErrEmptyRegime) || !badinput.Is(err) {
		t.Errorf("got %v", err)
	}
}
