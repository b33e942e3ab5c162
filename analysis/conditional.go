package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// Conditional is a forecast under conditions, one row a period.
type Conditional struct {
	Variables Band // the declared ones, in levels
	Shocks    Band // the declared shocks, in their own units
}

// ConditionalForecast is Dynare's conditional_forecast, with exact bands in place of simulated ones.
// The k-th controlled shock holds the k-th path, counted in the declared order of their variables, and is
// zero where that is free; the other shocks are random.
// It starts from the smoothed end of the sample, taken as known, or from the steady state if c is
// at the calibration. With no paths it gives Dynare's unconditional forecast.
func ConditionalForecast(p *posterior.Posterior, s *posterior.StateSpace, c model.ConditionalForecast) (*Conditional, error) {
	if c.Periods < 1 || len(c.Controlled) < max(len(c.Paths), 1) {
		return nil, badinput.Errorf("a conditional forecast needs at least 1 period, and a controlled shock for each path")
	}
	sys := structural(s)
	paths := slices.SortedFunc(slices.Values(c.Paths), func(a, b model.Path) int { return a.Variable - b.Variable })
	n, variables, k := sys.Dims()
	levels, w := repeatRow(steadyLevels(s), c.Periods), normal{mat.NewVecDense(n+k, nil), mat.NewDense(n+k, n+k, nil)}
	if c.At != model.Calibration {
		smoothed, err := Smooth(p, s)
		if err != nil {
			return nil, err
		}
		levels = baseline(p, s, p.Data().Len(), c.Periods)
		copy(w.mean.RawVector().Data, smoothed.end.mean)
	}
	// With w = (x[t-1], e[t]), the variables are y = observe w, and the next w is advance w plus new shocks.
	observe, advance := stacked(sys)
	fresh := mat.NewDense(n+k, n+k, nil)
	fresh.Slice(n, n+k, n, n+k).(*mat.Dense).Copy(s.ShockCov)
	for _, j := range c.Controlled {
		fresh.SetRow(n+j, make([]float64, n+k))
		fresh.SetCol(n+j, make([]float64, n+k))
	}
	level := cmp.Or(c.Level, 0.8)
	out := &Conditional{emptyBand(c.Periods, variables, level), emptyBand(c.Periods, k, level)}
	for t := range c.Periods {
		w.variance.Add(w.variance, fresh)
		var held, controlled []int
		var targets []float64
		for i, path := range paths {
			if t < len(path.Values) && !math.IsNaN(path.Values[t]) {
				held, controlled = append(held, path.Variable), append(controlled, n+c.Controlled[i])
				targets = append(targets, path.Values[t]-levels.At(t, path.Variable))
			}
		}
		if held != nil && !w.hold(observe, held, controlled, targets) {
			return nil, badinput.Errorf("the controlled shocks cannot hold the variables to their paths in period %d", t+1)
		}
		y := w.times(observe)
		y.mean.AddVec(y.mean, levels.RowView(t))
		for _, v := range held {
			y.variance.Set(v, v, 0) // It is so but for rounding, which a square root would magnify.
		}
		y.describe(out.Variables, t, 0)
		w.describe(out.Shocks, t, n)
		w = w.times(advance)
	}
	return out, nil
}

// stacked returns [C D], and [A B] above rows of zeros.
func stacked(sys *kalman.System) (observe, advance *mat.Dense) {
	n, _, k := sys.Dims()
	advance = mat.NewDense(n+k, n+k, nil)
	if n == 0 {
		return sys.D, advance
	}
	observe = new(mat.Dense)
	observe.Augment(sys.C, sys.D)
	advance.Slice(0, n, 0, n+k).(*mat.Dense).Augment(sys.A, sys.B)
	return observe, advance
}

// normal is the distribution of a vector.
type normal struct {
	mean     *mat.VecDense
	variance *mat.Dense
}

func (w normal) times(m *mat.Dense) normal {
	out := normal{new(mat.VecDense), new(mat.Dense)}
	out.mean.MulVec(m, w.mean)
	out.variance.Product(m, w.variance, m.T())
	return out
}

// hold sets the controlled elements of w, which were zero, so that the held rows of observe w equal
// the targets. It reports whether they can.
func (w *normal) hold(observe *mat.Dense, held, controlled []int, targets []float64) bool {
	rows := pickRows(observe, held)
	var inverse, offset mat.Dense
	if inverse.Inverse(pickColumns(rows, controlled)) != nil || rounding*mat.Norm(&inverse, 2)*mat.Norm(pickColumns(observe, controlled), 2) > 1 {
		return false
	}
	// controlled = inverse (targets - rows w)
	offset.Mul(&inverse, rows)
	react := identity(w.mean.Len())
	for i, j := range controlled {
		react.RowView(j).(*mat.VecDense).ScaleVec(-1, offset.RowView(i))
	}
	*w = w.times(react)
	for i, j := range controlled {
		w.mean.SetVec(j, w.mean.AtVec(j)+mat.Dot(inverse.RowView(i), mat.NewVecDense(len(targets), targets)))
	}
	return true
}

// describe fills row t of a band with the elements from first on.
func (w normal) describe(b Band, t, first int) {
	for i := first; i < w.mean.Len(); i++ {
		mean, sd := w.mean.AtVec(i), math.Sqrt(max(w.variance.At(i, i), 0))
		b.set(t, i-first, mean, func(mass float64) float64 { return mean + sd*distuv.UnitNormal.Quantile(mass) })
	}
}
