package kalman

import (
	"errors"
	"math"
	"slices"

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
	predicted      []float64 // Pr(s[t] | data to t-1)
	filtered       []float64 // Pr(s[t] | data to t), from the period before the first
	pairs          []float64 // Pr(s[t-1], s[t] | data to t)
}

// NewHamilton prepares for at most the given number of periods.
func NewHamilton(periods, regimes int) *Hamilton {
	return &Hamilton{
		regimes: regimes, chain: stationary.NewChain(regimes),
		predicted: make([]float64, periods*regimes), filtered: make([]float64, (periods+1)*regimes), pairs: make([]float64, periods*regimes*regimes),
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

// Step takes the next period, and returns the log density of its data given the earlier ones.
// logDensity is that density in each regime or, where it depends on the previous regime too, for each
// pair, laid out as transition is. If the result is not finite, the probabilities are undefined until Start.
func (h *Hamilton) Step(transition, logDensity []float64) float64 {
	k, before := h.regimes, h.current()
	pair := h.pairs[h.taken*k*k:][:k*k]
	stride := k
	if len(logDensity) == k {
		stride = 0
	}
	h.taken++
	predicted, now := h.predicted[(h.taken-1)*k:][:k], h.current()
	// Densities are taken relative to the largest that can occur, so that they do not all underflow.
	largest := math.Inf(-1)
	for j := range predicted {
		predicted[j] = 0
		for i, from := range before {
			prior := from * transition[i*k+j]
			if prior < negligible {
				prior = 0
			} else if density := logDensity[i*stride+j]; density > largest {
				largest = density
			}
			pair[i*k+j] = prior
			predicted[j] += prior
		}
	}
	if math.IsInf(largest, 0) {
		return largest
	}
	total := 0.0
	for j := range now {
		weight, last, sum := 1.0, largest, 0.0
		for i := range k {
			if pair[i*k+j] == 0 {
				continue
			}
			if density := logDensity[i*stride+j]; density != last {
				weight, last = math.Exp(density-largest), density
			}
			pair[i*k+j] *= weight
			sum += pair[i*k+j]
		}
		now[j], total = sum, total+sum
	}
	scale := 1 / total
	for i := range pair {
		pair[i] *= scale
	}
	for j := range now {
		now[j] *= scale
	}
	return largest + math.Log(total)
}

// negligible is the probability below which a pair counts as impossible, so that reciprocals stay finite.
const negligible = 1e-300

// Predicted returns each regime's probability given the data before each period taken, periods by regimes.
func (h *Hamilton) Predicted() *mat.Dense { return h.table(h.predicted) }

// Filtered returns each regime's probability given the data up to each period taken, periods by regimes.
func (h *Hamilton) Filtered() *mat.Dense { return h.table(h.filtered[h.regimes:]) }

// Probabilities holds each regime's, periods by regimes, given the earlier data, the data up to the
// period, and the whole sample.
type Probabilities struct{ Predicted, Filtered, Smoothed *mat.Dense }

func (h *Hamilton) probabilities() Probabilities {
	return Probabilities{h.Predicted(), h.Filtered(), h.Smoothed()}
}

func (h *Hamilton) table(probabilities []float64) *mat.Dense {
	return mat.NewDense(h.taken, h.regimes, slices.Clone(probabilities[:h.taken*h.regimes]))
}

// origin returns Pr(s[t-1] = i | s[t] = j, data to t).
func (h *Hamilton) origin(t, i, j int) float64 {
	k := h.regimes
	if joint := h.pairs[(t*k+i)*k+j]; joint > 0 {
		return joint / h.filtered[(t+1)*k+j]
	}
	return 0
}

// Smoothed returns each regime's probability given all the periods taken, periods by regimes:
//
//	Pr(s[t-1] = i | all) = Σ_j Pr(s[t] = j | all) Pr(s[t-1] = i | s[t] = j, data to t).
//
// This is exact if, given s[t], later data do not depend on s[t-1].
func (h *Hamilton) Smoothed() *mat.Dense {
	smoothed := h.Filtered()
	for t := h.taken - 1; t > 0; t-- {
		before := smoothed.RawRowView(t - 1)
		clear(before)
		for j, later := range smoothed.RawRowView(t) {
			for i := range before {
				before[i] += later * h.origin(t, i, j)
			}
		}
	}
	return smoothed
}
