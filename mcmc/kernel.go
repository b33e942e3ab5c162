package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// kernel is one sweep's recipe: a random walk in each of Blocks random blocks, then Fitted steps
// that move every parameter with the help of a fitted density, then perhaps a gradient step.
type kernel struct {
	Space space
	// Covariance shapes the random walk.
	Covariance []float64
	// Marginal makes a block step follow the block's own part of Covariance, in place of its
	// covariance given the other parameters.
	Marginal bool
	Blocks   int
	// Stride multiplies a block's step.
	Stride float64

	Fitted int
	// Mean, Covariance and Freedom are the fitted Student t density.
	Mean    []float64
	Freedom float64
	// Renewal is the share of a fitted step's standard deviation that is fresh noise. At 1 the
	// proposal is independent of the current point.
	Renewal float64

	// Mixture, if the target has several peaks, takes the place of the one fitted density.
	Mixture []component

	// Leap, unless it is 0, ends the sweep with a gradient step, and is the length of its leaps.
	Leap    float64
	NoUTurn bool

	whole             component
	factor, precision []float64
}

// prepare derives the unexported fields.
func (k *kernel) prepare() {
	n := len(k.Space.Free)
	k.factor = positiveFactor(k.Covariance, n)
	k.whole = component{Mean: k.Mean, factor: k.factor}
	k.precision = dense.Inverse(k.factor, n)
	for i := range k.Mixture {
		k.Mixture[i].prepare()
	}
}

// The fitted t density at squared whitened distance d is radius(d) to the power -tailPower. Taking 2
// from the degrees of freedom makes Covariance its covariance, and not its scale matrix.
func (k *kernel) radius(squared float64) float64 { return k.Freedom - 2 + squared }
func (k *kernel) tailPower() float64             { return (k.Freedom + float64(len(k.Mean))) / 2 }

// A sweep has fittedPerBlock fitted steps for each block or, beside a gradient step, jumps in all.
const fittedPerBlock, jumps = 3, 3

// newKernel returns a first kernel, from a normal approximation in the given space.
func newKernel(s space, mean, covariance []float64, blocks int, fitted bool) *kernel {
	n := len(s.Free)
	if blocks == 0 {
		blocks = (n + 11) / 12
	}
	k := &kernel{Space: s, Mean: mean, Covariance: covariance, Blocks: min(blocks, n), Freedom: 10, Renewal: 0.5}
	k.Stride = 2.38 * math.Sqrt(float64(k.Blocks)/float64(n))
	if fitted {
		k.Fitted = fittedPerBlock * k.Blocks
	}
	k.prepare()
	return k
}

// refitted returns the kernel with its margins and its density fitted to draws that are worth
// about effective independent ones. The scouted draws only help to shape the components of a mixture.
func (k *kernel) refitted(draws, scouted []visit, effective float64) *kernel {
	n := len(k.Space.Free)
	next := *k
	next.Space.Margins = slices.Clone(k.Space.Margins)
	z := make([][]float64, len(draws))
	for r := range z {
		z[r] = make([]float64, n)
	}
	u := make([]float64, len(draws))
	for j, i := range k.Space.Free {
		m := &next.Space.Margins[j]
		for r, v := range draws {
			u[r] = m.unbound(v.Theta[i])
		}
		if !m.fit(u) {
			return k
		}
		for r := range draws {
			z[r][j] = m.standardize(u[r])
		}
	}
	next.Mean, next.Covariance = dense.Moments(z)
	// A few effective draws give a poor correlation matrix, so the former one keeps some weight.
	keep := float64(n) / (float64(n) + effective)
	for a := range n {
		for b := range a {
			scale := math.Sqrt(next.Covariance[a*n+a] * next.Covariance[b*n+b] / (k.Covariance[a*n+a] * k.Covariance[b*n+b]))
			next.Covariance[a*n+b] += keep * (scale*k.Covariance[a*n+b] - next.Covariance[a*n+b])
			next.Covariance[b*n+a] = next.Covariance[a*n+b]
		}
	}
	if k.Leap > 0 && len(k.Mixture) == 0 && draws[0].Gradient != nil {
		c := (&component{Mean: k.Mean, Covariance: k.Covariance}).moved(k.Space, next.Space)
		c.match(z, next.Space.forces(z, draws), effective)
		next.Covariance = c.Covariance
	}
	next.Mixture = nil
	next.prepare()
	if len(k.Mixture) > 0 {
		z = k.refitMixture(&next, draws, scouted, effective)
	} else {
		for _, row := range z {
			floats.Sub(row, next.Mean)
			dense.Solve(next.factor, row)
		}
	}
	next.Freedom = freedomOf(z)
	return &next
}

// freedomOf matches the spread of whitened draws' log squared lengths, whose variance under a
// Student t is about 2/(n-1) + 2/(freedom-1).
func freedomOf(z [][]float64) float64 {
	// Tails that are too heavy cost a few rejections, while tails that are too light trap a chain.
	const least, most = 4, 25
	logs := make([]float64, len(z))
	for r, row := range z {
		logs[r] = math.Log(dense.Dot(row, row))
	}
	excess := stat.Variance(logs, nil) - 2/max(float64(len(z[0]))-1, 0.4)
	if !(excess > 0) {
		return most
	}
	return min(max(1+2/excess, least), most)
}

// describes reports whether each parameter's draws have about the location and spread that the kernel expects.
func (k *kernel) describes(draws []visit) bool {
	z := make([]float64, len(draws))
	for j, i := range k.Space.Free {
		for r, v := range draws {
			z[r] = k.Space.Margins[j].coordinate(v.Theta[i])
		}
		mean, sd := stat.MeanStdDev(z, nil)
		expected := math.Sqrt(k.Covariance[j*len(k.Mean)+j])
		if !(math.Abs(mean-k.Mean[j]) < 0.5*expected && math.Abs(math.Log(sd/expected)) < 0.4) {
			return false
		}
	}
	return true
}

// adapted moves both step sizes towards their best acceptance rates, which for a random walk fall
// from 0.44 in one dimension to 0.234 in many (Roberts and Rosenthal 2001).
func (k *kernel) adapted(stride, renewal float64, block, fitted Rate, gain float64) (newStride, newRenewal float64) {
	best := 0.234 + 0.2*float64(k.Blocks)/float64(len(k.Space.Free))
	if block.Proposed > 0 {
		stride *= math.Exp(gain * (block.Fraction() - best))
	}
	if fitted.Proposed > 0 {
		renewal = min(1, renewal*math.Exp(gain*(fitted.Fraction()-0.25)))
	}
	return stride, renewal
}
