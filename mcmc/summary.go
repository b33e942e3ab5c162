package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/quantile"
)

// Summary describes the draws of one parameter. The diagnostics are those of R's posterior package,
// and the PSRF and the highest-density interval those of R's coda.
type Summary struct {
	Name   string  `json:"name"`
	Mean   float64 `json:"mean"`
	SD     float64 `json:"sd"`
	Q05    float64 `json:"q05"`
	Median float64 `json:"median"`
	Q95    float64 `json:"q95"`
	// HPDLow and HPDHigh are the ends of the shortest interval that holds 90% of the draws.
	HPDLow  float64 `json:"hpd_low"`
	HPDHigh float64 `json:"hpd_high"`
	// PSRF is Gelman and Rubin's potential scale reduction factor.
	PSRF Statistic `json:"psrf"`
	// RHat is the larger of the rank-normalised split R-hats of the draws and of their distances from the median.
	RHat Statistic `json:"rhat"`
	// ESSBulk and ESSTail are the effective sample sizes for the centre, and for the 5% and 95% quantiles.
	ESSBulk Statistic `json:"ess_bulk"`
	ESSTail Statistic `json:"ess_tail"`
	// MCSE is the Monte Carlo standard error of the mean.
	MCSE Statistic `json:"mcse_mean"`
}

// leastDraws gives each half of a chain enough lags for one pair of autocorrelations.
const leastDraws = 12

// Summarize describes one parameter from its draws, chain by chain. It does not change them.
// Its peak memory is about 50 bytes a draw.
func Summarize(name string, chains [][]float64) Summary {
	nan := math.NaN()
	s := Summary{Name: name, Mean: nan, SD: nan, Q05: nan, Median: nan, Q95: nan, HPDLow: nan, HPDHigh: nan}
	if reason := unusable(chains); reason != "" {
		return s.withoutDiagnostics(reason)
	}
	o := order(chains)
	s.Mean, s.SD = o.values[0], 0
	s.Q05, s.Median, s.Q95 = o.quantile(0.05), o.quantile(0.5), o.quantile(0.95)
	s.HPDLow, s.HPDHigh = quantile.Shortest(o.values, 0.9)
	if constant(chains) {
		return s.withoutDiagnostics("every draw is the same")
	}
	s.Mean, s.SD = stat.MeanStdDev(o.values, nil)
	if o.length < leastDraws {
		return s.withoutDiagnostics("there are too few draws")
	}
	s.PSRF = psrf(chains)

	buffer := slices.Concat(chains...)
	if s.MCSE = effectiveSize(split(o.asChains(buffer))); s.MCSE.Defined() {
		s.MCSE = defined(s.SD / math.Sqrt(s.MCSE.Value))
	}
	s.ESSTail = worse(math.Min, effectiveSize(split(o.atMost(s.Q05, buffer))), effectiveSize(split(o.atMost(s.Q95, buffer))))
	scores := o.normalScores(buffer)
	bulk := splitRHat(scores)
	s.ESSBulk = effectiveSize(scores)
	s.RHat = worse(math.Max, bulk, splitRHat(o.folded().normalScores(buffer)))
	return s
}

// unusable returns why nothing can be computed from the chains, if that is so.
func unusable(chains [][]float64) string {
	if len(chains) == 0 || len(chains[0]) == 0 {
		return "there are no draws"
	}
	for _, chain := range chains {
		if len(chain) != len(chains[0]) {
			return "the chains differ in length"
		}
		if slices.ContainsFunc(chain, func(v float64) bool { return !finite(v) }) {
			return "a draw is not finite"
		}
	}
	return ""
}

func (s Summary) withoutDiagnostics(reason string) Summary {
	u := undefined(reason)
	s.PSRF, s.RHat, s.ESSBulk, s.ESSTail, s.MCSE = u, u, u, u, u
	return s
}

// worse combines two statistics, and is undefined if either is.
func worse(pick func(a, b float64) float64, a, b Statistic) Statistic {
	switch {
	case !a.Defined():
		return a
	case !b.Defined():
		return b
	}
	return defined(pick(a.Value, b.Value))
}

const reasonStuck = "no chain moves"

// splitRHat compares the variance of all the halves together with the variance within them.
func splitRHat(halves [][]float64) Statistic {
	means, variances := chainMoments(halves)
	n, within := float64(len(halves[0])), stat.Mean(variances, nil)
	if within == 0 {
		return undefined(reasonStuck)
	}
	return defined(math.Sqrt((n-1)/n + stat.Variance(means, nil)/within))
}

func chainMoments(chains [][]float64) (means, variances []float64) {
	means, variances = make([]float64, len(chains)), make([]float64, len(chains))
	for c, chain := range chains {
		// Rounding in the mean must not give a stuck chain a variance.
		if means[c] = chain[0]; !constant(chains[c : c+1]) {
			means[c], variances[c] = stat.MeanVariance(chain, nil)
		}
	}
	return means, variances
}
