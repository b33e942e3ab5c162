package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// component is one peak's Student t density, in a kernel's coordinates and with its degrees of freedom.
type component struct {
	Weight           float64
	Mean, Covariance []float64

	factor    []float64
	logHeight float64
}

func (c *component) prepare() {
	c.factor = positiveFactor(c.Covariance, len(c.Mean))
	c.logHeight = math.Log(c.Weight) - dense.LogDet(c.factor, len(c.Mean))/2
}

// whiten sets white to z in the coordinates that make the component round, and returns its squared length.
func (c *component) whiten(white, z []float64) float64 {
	floats.SubTo(white, z, c.Mean)
	dense.Solve(c.factor, white)
	return dense.Dot(white, white)
}

// logMixture returns the mixture's log density at z, up to a constant, and sets each component's share of it.
func (k *kernel) logMixture(shares, scratch, z []float64) float64 {
	for i := range k.Mixture {
		c := &k.Mixture[i]
		shares[i] = c.logHeight - k.tailPower()*math.Log(k.radius(c.whiten(scratch, z)))
	}
	sum := floats.LogSumExp(shares)
	for i, term := range shares {
		shares[i] = math.Exp(term - sum)
	}
	return sum
}

// mixtureStep is the fitted step for a target with several peaks. It picks the component that the point
// belongs to, renews the whitened point, and puts it under a component drawn afresh. That is reversible
// under the mixture, and carries a chain to the matching place on another peak.
func (w *walker) mixtureStep() {
	k := w.kernel
	before := k.logMixture(w.shares, w.step, w.now.z)
	from, to := w.pick(func(i int) float64 { return w.shares[i] }), w.pick(func(i int) float64 { return k.Mixture[i].Weight })
	w.renew(from.whiten(w.white, w.now.z), to.Mean, to.factor)
	rate := &w.tally.Fitted
	if from != to {
		rate = &w.tally.Jump
	}
	w.decide(w.order, before-k.logMixture(w.shares, w.step, w.trial.z), rate)
}

// pick draws a component, by weights that sum to 1.
func (w *walker) pick(weight func(i int) float64) *component {
	i := 0
	for left := w.random.Float64(); i < len(w.kernel.Mixture)-1 && left >= weight(i); i++ {
		left -= weight(i)
	}
	return &w.kernel.Mixture[i]
}

// groups gives each draw to its likeliest component.
func (k *kernel) groups(draws []visit) [][]visit {
	groups := make([][]visit, len(k.Mixture))
	shares, scratch := make([]float64, len(k.Mixture)), make([]float64, len(k.Mean))
	for _, v := range draws {
		k.logMixture(shares, scratch, k.Space.coordinates(v.Theta))
		i := floats.MaxIdx(shares)
		groups[i] = append(groups[i], v)
	}
	return groups
}

// refitMixture fits next's components to the draws that belong to k's. It returns the draws, each whitened by its component.
func (k *kernel) refitMixture(next *kernel, draws, scouted []visit, effective float64) (white [][]float64) {
	n, count := len(k.Mean), float64(len(k.Mixture))
	extra := k.groups(scouted)
	next.Mixture = make([]component, len(k.Mixture))
	for i, own := range k.groups(draws) {
		c, share := k.Mixture[i].moved(k.Space, next.Space), float64(len(own))/float64(len(draws))
		// A peak that the chains have seldom visited must still be proposed.
		c.Weight = 0.7*share + 0.3/count
		group, worth := slices.Concat(own, extra[i]), share*effective+scoutWorth*float64(len(extra[i]))
		z := make([][]float64, len(group))
		for r, v := range group {
			z[r] = next.Space.coordinates(v.Theta)
		}
		switch {
		case len(group) < 2:
		case k.Leap > 0 && group[0].Gradient != nil:
			c.match(z, next.Space.forces(z, group), worth)
		default:
			mean, covariance := dense.Moments(z)
			blend(c.Mean, mean, worth/(worth+3))
			blend(c.Covariance, covariance, worth/(worth+2*float64(n)))
		}
		c.prepare()
		for _, row := range z[:len(own)] {
			c.whiten(row, row)
			white = append(white, row)
		}
		next.Mixture[i] = c
	}
	return white
}

func blend(old, fresh []float64, weight float64) {
	for i, v := range fresh {
		old[i] += weight * (v - old[i])
	}
}

// moved returns the component in other coordinates, to first order.
func (c *component) moved(from, to space) component {
	n := len(c.Mean)
	m, ratio := component{Mean: make([]float64, n), Covariance: slices.Clone(c.Covariance)}, make([]float64, n)
	for j := range n {
		a, b := &from.Margins[j], &to.Margins[j]
		u, slope := a.stretch(c.Mean[j])
		m.Mean[j] = b.standardize(u)
		_, newSlope := b.stretch(m.Mean[j])
		ratio[j] = a.Scale * slope / (b.Scale * newSlope)
	}
	for i := range m.Covariance {
		m.Covariance[i] *= ratio[i/n] * ratio[i%n]
	}
	return m
}
