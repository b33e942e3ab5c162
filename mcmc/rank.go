package mcmc

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/lastro/lastro/internal/quantile"
)

// ordered is the draws of all chains in ascending order. One sort serves the quantiles, the ranks
// and the folded ranks.
type ordered struct {
	values []float64
	// origin is each value's place in the chains laid end to end.
	origin         []uint32
	chains, length int
}

// order sorts by radix, several times faster than by comparison at these sizes.
func order(chains [][]float64) ordered {
	const bits, buckets = 11, 1 << 11
	key := func(v float64) uint64 {
		b := math.Float64bits(v)
		return b ^ (uint64(int64(b)>>63) | 1<<63)
	}
	n := len(chains) * len(chains[0])
	values, origin := make([]float64, 0, n), make([]uint32, n)
	for _, chain := range chains {
		values = append(values, chain...)
	}
	for i := range origin {
		origin[i] = uint32(i)
	}
	nextValues, nextOrigin := make([]float64, n), make([]uint32, n)
	for shift := uint(0); shift < 64; shift += bits {
		var starts [buckets]uint32
		for _, v := range values {
			starts[key(v)>>shift%buckets]++
		}
		var total uint32
		for b, count := range starts {
			starts[b], total = total, total+count
		}
		for i, v := range values {
			to := &starts[key(v)>>shift%buckets]
			nextValues[*to], nextOrigin[*to] = v, origin[i]
			*to++
		}
		values, nextValues, origin, nextOrigin = nextValues, values, nextOrigin, origin
	}
	return ordered{values, origin, len(chains), len(chains[0])}
}

func (o ordered) quantile(p float64) float64 { return quantile.Of(o.values, p) }

// folded returns the distances from the median in ascending order, by merging outwards from it.
func (o ordered) folded() ordered {
	n, median := len(o.values), o.quantile(0.5)
	f := ordered{make([]float64, n), make([]uint32, n), o.chains, o.length}
	below, above := (n-1)/2, (n+1)/2
	for i := range n {
		from := above
		if above == n || below >= 0 && median-o.values[below] <= o.values[above]-median {
			from = below
			below--
		} else {
			above++
		}
		f.values[i], f.origin[i] = math.Abs(o.values[from]-median), o.origin[from]
	}
	return f
}

// normalScores replaces each draw by the normal quantile of its rank, ties sharing their mean rank,
// and returns the split chains. They are held in buffer, which has room for all the draws.
func (o ordered) normalScores(buffer []float64) [][]float64 {
	// Splitting drops the middle draw of a chain of odd length, so it has no rank.
	odd := o.length%2 == 1
	total := float64(o.chains * (o.length / 2 * 2))
	ranked := 0
	o.eachTie(func(_ int, places []uint32) {
		tied := len(places)
		for _, place := range places {
			if odd && int(place)%o.length == o.length/2 {
				tied--
			}
		}
		score := mathext.NormalQuantile((float64(ranked) + float64(tied+1)/2 - 3.0/8) / (total + 1.0/4))
		for _, place := range places {
			buffer[place] = score
		}
		ranked += tied
	})
	return split(o.asChains(buffer))
}

// atMost returns the chains of the indicator that a draw is at most limit, held in buffer.
func (o ordered) atMost(limit float64, buffer []float64) [][]float64 {
	clear(buffer)
	for i := 0; i < len(o.values) && o.values[i] <= limit; i++ {
		buffer[o.origin[i]] = 1
	}
	return o.asChains(buffer)
}

func (o ordered) asChains(buffer []float64) [][]float64 {
	chains := make([][]float64, o.chains)
	for c := range chains {
		chains[c] = buffer[c*o.length : (c+1)*o.length]
	}
	return chains
}

// split returns the two halves of each chain, so that a trend shows as disagreement.
func split(chains [][]float64) [][]float64 {
	halves := make([][]float64, 0, 2*len(chains))
	for _, chain := range chains {
		half := len(chain) / 2
		halves = append(halves, chain[:half], chain[len(chain)-half:])
	}
	return halves
}

// Ranks returns each draw's rank among the draws of all chains, from 1, with ties sharing their mean
// rank. It returns nil if the chains are empty, differ in length or hold a draw that is not finite.
func Ranks(chains [][]float64) [][]float64 {
	if unusable(chains) != "" {
		return nil
	}
	o := order(chains)
	ranks := make([]float64, len(o.values))
	o.eachTie(func(first int, places []uint32) {
		for _, place := range places {
			ranks[place] = float64(first) + float64(len(places)+1)/2
		}
	})
	return o.asChains(ranks)
}

// eachTie visits the runs of equal values in ascending order, with the number of values before each.
func (o ordered) eachTie(visit func(first int, places []uint32)) {
	for first, end := 0, 1; first < len(o.values); first, end = end, end+1 {
		for end < len(o.values) && o.values[end] == o.values[first] {
			end++
		}
		visit(first, o.origin[first:end])
	}
}
