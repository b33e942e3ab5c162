package mcmc

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// slowTail returns the draws in the tail, of any parameter, that the chains are slowest to enter and leave,
// or nil if none is far slower than the rest. A region that the kernel does not know shows as such a tail.
func slowTail(free []int, chains [][]visit) (tail []visit) {
	const share, slower = 12, 6
	all := slices.Concat(chains...)
	if len(chains[0]) < leastDraws {
		return nil
	}
	var sizes []float64
	column, inside := make([]float64, len(all)), make([]float64, len(all))
	for _, i := range free {
		for _, side := range [2]float64{-1, 1} {
			for r, v := range all {
				column[r] = side * v.Theta[i]
			}
			slices.Sort(column)
			var these []visit
			for r, v := range all {
				if inside[r] = 0; side*v.Theta[i] <= column[len(all)/share] {
					inside[r], these = 1, append(these, v)
				}
			}
			if size := effectiveSize(split(slices.Collect(slices.Chunk(inside, len(chains[0]))))); size.Defined() {
				if sizes = append(sizes, size.Value); size.Value == slices.Min(sizes) {
					tail = these
				}
			}
		}
	}
	if slices.Sort(sizes); tail == nil || slower*sizes[0] > sizes[len(sizes)/2] {
		return nil
	}
	return tail
}

// extended returns the kernel with new components on the given draws: one beside each that holds a good part of them.
func (k *kernel) extended(draws []visit) *kernel {
	// Each component adds to the cost of every step.
	const most = 12
	next := *k
	if len(k.Mixture) == 0 {
		next.Mixture = []component{{Weight: 1, Mean: k.Mean, Covariance: k.Covariance}}
		next.prepare()
	}
	groups := next.groups(draws)
	next.Mixture = slices.Clone(next.Mixture)
	for i, group := range groups {
		if 4*len(group) < len(draws) || len(next.Mixture) >= most {
			continue
		}
		c := component{Weight: next.Mixture[i].Weight / 4, Mean: make([]float64, len(k.Mean)), Covariance: next.Mixture[i].Covariance}
		for _, v := range group {
			floats.AddScaled(c.Mean, 1/float64(len(group)), k.Space.coordinates(v.Theta))
		}
		next.Mixture[i].Weight -= c.Weight
		next.Mixture = append(next.Mixture, c)
	}
	next.Fitted = max(next.Fitted, jumps)
	next.prepare()
	return &next
}
