package kalman

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/stationary"
)

// ErrNotErgodic reports a Markov chain without a single stationary distribution.
var ErrNotErgodic = errors.New("the chain has several sets of regimes that it never leaves, so no single stationary distribution")

// Hamilton is Hamilton's (1989) filter of the probabilities of hidden regimes s[t], with Kim's (1994)
// smoother. Call Start, then Step for each period. These allocate nothing.
//
// A transition matrix is row-major: element i*regimes+j is Pr(s[t] = j | s[t-1] = i).
type Hamilton struct {
	regimes, taken int
	chain          *stationary.Chain
	filtered       []float64 // Pr(s[t] | data to t), from the period before the first
	pairs          []float64 // Pr(s[t-1], s[t] | data to t)
}

// NewHamilton prepares for at most the given number of periods.
func NewHamilton(periods, regimes int) *Hamilton {
	return &Hamilton{
		regimes: regimes, chain: stationary.NewChain(regimes),
		filtered: make([]float64, (periods+1)*regimes), pairs: make([]float64, periods*regimes*regimes),
	}
}

// Start goes back to before the first period, where the regime has the stationary distribution of
// transition. It fails with [ErrNotErgodic].
func (h *Hamilton) Start(transition []float64) error {
	h.taken = 0
	if !h.chain.Distribution(h.current(), transition) {
		return ErrNotErgodic
	}
	return nil
}

// current returns the probability of each regime in the last period taken.
func (h *Hamilton) current() []float64 { return h.filtered[h.taken*h.regimes:][:h.regimes] }

// pair returns the joint probabilities of the regimes in rows t-1 and t.
func (h *Hamilton) pair(t int) []float64 {
	size := h.regimes * h.regimes
	return h.pairs[t*size:][:size]
}

// Step takes the next period, and returns the log density of its data given the earlier ones.
// logDensity is that density in each regime or, where it depends on the previous regime too, for each
// pair, laid out as transition is. If the result is not finite, the probabilities are undefined until Start.
func (h *Hamilton) Step(transition, logDensity []float64) float64 {
	k, before, pair := h.regimes, h.current(), h.pair(h.taken)
	stride := k
	if len(logDensity) == k {
		stride = 0
	}
	// Densities are taken relative to the largest that can occur, so that they do not all underflow.
	largest := math.Inf(-1)
	for i, from := range before {
		for j, density := range logDensity[i*stride:][:k] {
			if pair[i*k+j] = from * transition[i*k+j]; pair[i*k+j] > 0 && density > largest {
				largest = density
			}
		}
	}
	h.taken++
	now, total := h.current(), 0.0
	clear(now)
	if math.IsInf(largest, 0) {
		return largest
	}
	for j := range now {
		weight, known := 0.0, false
		for i := range k {
			if pair[i*k+j] == 0 {
				continue
			}
			if stride > 0 || !known {
				weight, known = math.Exp(logDensity[i*stride+j]-largest), true
			}
			pair[i*k+j] *= weight
			now[j] += pair[i*k+j]
		}
		total += now[j]
	}
	for i := range pair {
		pair[i] /= total
	}
	for j := range now {
		now[j] /= total
	}
	return largest + math.Log(total)
}

// Filtered returns each regime's probability given the data up to each period taken, periods by regimes.
func (h *Hamilton) Filtered() *mat.Dense {
	return mat.DenseCopyOf(mat.NewDense(h.taken, h.regimes, h.filtered[h.regimes:][:h.taken*h.regimes]))
}

// Smoothed returns each regime's probability given all the periods taken, periods by regimes:
//
//	Pr(s[t-1] = i | all) = Σ_j Pr(s[t] = j | all) Pr(s[t-1] = i | s[t] = j, data to t).
//
// This is exact if, given s[t], later data do not depend on s[t-1].
func (h *Hamilton) Smoothed() *mat.Dense {
	k, filtered, smoothed := h.regimes, h.Filtered(), h.Filtered()
	for t := h.taken - 1; t > 0; t-- {
		before, pair := smoothed.RawRowView(t-1), h.pair(t)
		clear(before)
		for j, later := range smoothed.RawRowView(t) {
			if later == 0 {
				continue
			}
			for i := range before {
				before[i] += later * (pair[i*k+j] / filtered.At(t, j))
			}
		}
		floats.Scale(1/floats.Sum(before), before)
	}
	return smoothed
}
