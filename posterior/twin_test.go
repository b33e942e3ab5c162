package posterior

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
)

// simulated returns m's posterior on data simulated at its initial values.
func simulated(m *model.Model, periods int) *Posterior {
	p := &Posterior{model: m}
	s := must(Solve(m, must(m.NewEvaluator().At(p.Initial()))))
	system, r := s.System(), rand.New(rand.NewPCG(1, 2))
	n, _, k := system.Dims()
	x, e := mat.NewVecDense(n, nil), mat.NewVecDense(k, nil)
	columns := make([][]float64, len(m.Observed))
	var names []string
	for _, v := range m.Observed {
		names = append(names, m.Variables[v].Name)
	}
	for range periods {
		for i := range k {
			e.SetVec(i, r.NormFloat64())
		}
		for i := range columns {
			columns[i] = append(columns[i], s.Mean[i]+mat.Dot(system.C.RowView(i), x)+mat.Dot(system.D.RowView(i), e))
		}
		var carried mat.VecDense
		carried.MulVec(system.A, x)
		x.MulVec(system.B, e)
		x.AddVec(x, &carried)
	}
	return must(New(m, must(data.NewTable(data.Index(1), names, columns))))
}

// ragged blanks three whole periods near the end, and the last observable's last quarter of the sample.
func ragged(t, i, periods, observables int) bool {
	return t >= periods-20 && t < periods-17 || i == observables-1 && t >= periods*3/4
}

// scattered blanks one value in eleven, in most periods.
func scattered(t, i, _, observables int) bool { return (t*observables+i)%11 == 3 }

func withGaps(p *Posterior, missing func(t, i, periods, observables int) bool) *Posterior {
	periods, observables := p.y.Dims()
	columns := make([][]float64, observables)
	for i := range columns {
		columns[i] = mat.Col(nil, i, p.y)
		for t := range periods {
			if missing(t, i, periods, observables) {
				columns[i][t] = math.NaN()
			}
		}
	}
	return must(New(p.model, must(data.NewTable(p.table.Start(), p.table.Names(), columns))))
}

// plainLikelihood takes the full pencil and the textbook filter.
func plainLikelihood(p *Posterior, theta []float64) (float64, error) {
	at, err := p.model.NewEvaluator().At(theta)
	if err != nil {
		return 0, err
	}
	s, err := newStateSpace(p.model, at, klein.Solve(p.model, at.Jacobian))
	if err != nil {
		return 0, err
	}
	return kalman.LogLikelihood(p.sampleSystem(s), p.Deviations(s), p.options)
}

// checkTwins compares the two paths on draws from the prior, and along a Metropolis chain.
func checkTwins(t *testing.T, p *Posterior, draws int) {
	t.Helper()
	r, target := rand.New(rand.NewPCG(3, 4)), p.Target()
	density, current := target.NewEvaluator(), p.Initial()
	best, theta, solved, worst := density(current), p.Initial(), 0, 0.0
	compare := func(theta []float64) {
		got := density(theta)
		want, err := plainLikelihood(p, theta)
		tolerance := 1e-6
		if want < -1e4 {
			// Such prior draws have a nearly singular forecast variance. Against 128-bit arithmetic
			// both filters then lose digits, the textbook one more.
			tolerance = 1e-3 * -want
		}
		switch {
		case got.Rejected == outOfBounds || got.Rejected != 0 && err != nil:
		case got.Rejected != 0 || err != nil || !(math.Abs(got.LogLikelihood-want) < tolerance):
			t.Errorf("%+v, want %v (%v), at %.3g", got, want, err, theta)
		case want >= -1e4:
			solved, worst = solved+1, max(worst, math.Abs(got.LogLikelihood-want))
		}
	}
	for range draws {
		target.DrawPrior(r, theta)
		compare(theta)
		for range 50 {
			copy(theta, current)
			i := r.IntN(len(theta))
			theta[i] += 0.2 * target.PriorSD[i] * r.NormFloat64()
			if d := density(theta); d.LogLikelihood+d.LogPrior-best.LogLikelihood-best.LogPrior > -r.ExpFloat64() {
				best, current[i] = d, theta[i]
			}
		}
		compare(current)
	}
	if solved < draws {
		t.Errorf("only %d of %d draws were solved", solved, 2*draws)
	}
	t.Logf("%d draws solved; largest difference %.1e", solved, worst)
	if allocs := testing.AllocsPerRun(5, func() { density(current) }); allocs > 0 {
		t.Errorf("%v allocations an evaluation", allocs)
	}
}

func TestFastAndPlainPathsAgree(t *testing.T) {
	for _, name := range []string{"maya", "amaral"} {
		for label, open := range map[string]func(*testing.T) *Posterior{
			"simulated": func(*testing.T) *Posterior { return simulated(must(model.Load("../models/"+name+".mod")), 88) },
			"real":      func(t *testing.T) *Posterior { return paper(t, name) },
		} {
			t.Run(name+"/"+label, func(t *testing.T) {
				p := open(t)
				checkTwins(t, p, 150)
				checkTwins(t, withGaps(p, ragged), 50)
				checkTwins(t, withGaps(p, scattered), 25)
			})
		}
	}
}

// The shipped switching model, on data simulated from its one-regime parent. With every ratio at 1 it is that parent.
func TestSwitchingFastAndPlainPathsAgree(t *testing.T) {
	parent := withGaps(simulated(must(model.Load("../models/amaral.mod")), 60), scattered)
	p := must(New(must(model.Load("../models/amaral_regimes.mod")), parent.table))
	w, theta := p.newSwitching(), p.Initial()
	for i, e := range p.model.Estimated {
		if strings.HasPrefix(e.Name, "k_") {
			theta[i] = 1
		}
	}
	want := must(parent.Evaluate(parent.Initial())).LogLikelihood
	if got, cause := w.likelihood(theta); cause != 0 || math.Abs(got-want) > 1e-7 {
		t.Errorf("equal regimes: %v (cause %d), want %v", got, cause, want)
	}

	r, solved := rand.New(rand.NewPCG(3, 5)), 0
	for range 20 {
		p.drawPrior(r, theta)
		got, cause := w.likelihood(theta)
		if cause != 0 {
			continue
		}
		solved++
		if want := must(kalman.Kim(w.system, p.y, 0)).LogLikelihood; !(math.Abs(got-want) < 1e-8*math.Abs(want)) {
			t.Errorf("%v, want %v, at %.3g", got, want, theta)
		}
		if fresh, _ := p.newSwitching().likelihood(theta); fresh != got {
			t.Errorf("%v after other points, but %v afresh", got, fresh)
		}
	}
	theta = p.Initial()
	if allocs := testing.AllocsPerRun(3, func() { w.likelihood(theta) }); allocs > 0 || solved < 10 {
		t.Errorf("%v allocations an evaluation, and %d draws solved", allocs, solved)
	}
}
