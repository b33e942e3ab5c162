package regress

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// persistent is the probability of staying in a regime, at a start that has long spells.
const persistent = 0.95

// starts divides the events among the regimes in many ways. An event's residual, times a mix of its regressors,
// says which way it pulls the coefficients. Events are ranked by that pull: alone, which finds outliers
// and fleeting regimes, or with their neighbours, which finds lasting ones.
func (s *standardized) starts(count int) [][]float64 {
	random, n := rand.New(rand.NewPCG(1, 2)), len(s.rows)
	starts := make([][]float64, count)
	for i := range starts {
		mix, total := make([]float64, s.switching), make([]float64, n+1)
		for j := range mix {
			mix[j] = random.NormFloat64()
		}
		for m, t := range s.rows {
			total[m+1] = total[m] + s.y[t]*dot(mix, s.x[t])
		}
		reach, stay := 0, 0.6
		if i%3 > 0 {
			reach, stay = int(math.Pow(float64(n)/6, random.Float64())), persistent
		}
		pull, ranked := make([]float64, n), make([]int, n)
		for m := range pull {
			pull[m] = total[min(n, m+reach+1)] - total[max(0, m-reach)]
		}
		floats.ArgsortStable(pull, ranked)

		// Every other start has regimes of equal size. The rest have a rare one.
		cuts := make([]float64, s.regimes-1)
		for k := range cuts {
			cuts[k] = float64(n*(k+1)) / float64(s.regimes)
		}
		if fewest := float64(s.switching); i%2 == 1 {
			cuts[0] = fewest * math.Pow(cuts[0]/fewest, random.Float64())
		}
		regime := make([]int, len(s.y))
		for rank, m := range ranked {
			regime[s.rows[m]], _ = slices.BinarySearch(cuts, float64(rank))
		}
		starts[i] = s.startFrom(regime, stay)
	}
	return starts
}

// startFrom returns least squares for known regimes. A slight pull to the pooled fit settles what their events leave open.
func (s *standardized) startFrom(regime []int, stay float64) []float64 {
	n, size := len(s.rows), s.sigmaAt()
	x, y := mat.NewDense(n, size, nil), mat.NewVecDense(n, nil)
	for m, t := range s.rows {
		copy(s.own(x.RawRowView(m), regime[t]), s.x[t])
		copy(s.shared(x.RawRowView(m)), s.x[t][s.switching:])
		y.SetVec(m, s.y[t])
	}
	var normal mat.SymDense
	normal.SymOuterK(1, x.T())
	for j := range size {
		normal.SetSym(j, j, normal.At(j, j)+1e-3)
	}
	θ := make([]float64, s.size())
	var factor mat.Cholesky
	var moments, fitted mat.VecDense
	moments.MulVec(x.T(), y)
	beta := mat.NewVecDense(size, θ[:size])
	if !factor.Factorize(&normal) || factor.SolveVecTo(beta, &moments) != nil {
		beta.Zero()
	}
	fitted.MulVec(x, beta)
	θ[size] = max(floats.Distance(fitted.RawVector().Data, y.RawVector().Data, 2)/math.Sqrt(float64(n)), leastSigma)
	s.setTransition(θ, func(i, j int) float64 {
		if i == j {
			return stay
		}
		return (1 - stay) / float64(s.regimes-1)
	})
	return θ
}
