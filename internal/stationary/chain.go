package stationary

import "slices"

// Chain finds the stationary distribution of Markov chains of one size, without allocating.
type Chain struct {
	flow  []float64
	order []int
}

// NewChain prepares for chains with the given number of states.
func NewChain(states int) *Chain {
	return &Chain{flow: make([]float64, states*states), order: make([]int, states)}
}

// Distribution sets share to the long-run share of time in each state. Row i of transition, which is
// row-major, holds the probabilities of going from state i. It reports false if the chain has several
// sets of states that it never leaves, so that the shares depend on where it starts.
//
// States are removed one at a time, and the paths through each are credited to those that remain.
// Nothing is subtracted, so very persistent states cost no precision.
func (c *Chain) Distribution(share, transition []float64) bool {
	n, flow, order := len(c.order), c.flow, c.order
	copy(flow, transition)
	for i := range order {
		order[i] = i
	}
	for last := n - 1; last > 0; last-- {
		exit := func(from int) (sum float64) {
			for _, to := range order[:last+1] {
				if to != from {
					sum += flow[from*n+to]
				}
			}
			return sum
		}
		next := slices.IndexFunc(order[:last+1], func(i int) bool { return exit(i) > 0 })
		if next < 0 {
			return false
		}
		order[next], order[last] = order[last], order[next]
		removed := order[last]
		leaves := exit(removed)
		for _, i := range order[:last] {
			flow[i*n+removed] /= leaves
			for _, j := range order[:last] {
				flow[i*n+j] += flow[i*n+removed] * flow[removed*n+j]
			}
		}
	}
	share[order[0]] = 1
	total := 1.0
	for k := 1; k < n; k++ {
		j := order[k]
		share[j] = 0
		for _, i := range order[:k] {
			share[j] += share[i] * flow[i*n+j]
		}
		total += share[j]
	}
	for i := range n {
		share[i] /= total
	}
	return true
}
