package regress

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Maximum is one local maximum of a switching regression's likelihood. Classical errors come from the Hessian,
// and robust ones from its sandwich with the events' scores, times n/(n − 1).
type Maximum struct {
	LogLikelihood float64 `json:"log_likelihood"`
	// Regimes are in ascending order of their first switching slope or, without one, of their constant.
	Regimes []Regime      `json:"regimes"`
	Common  []Coefficient `json:"common,omitempty"`
	Sigma   Estimate      `json:"sigma"`
	// Starts counts the climbs that ended here, and FromGuess says whether that from [Search.Guess] did.
	Starts    int  `json:"starts"`
	FromGuess bool `json:"from_guess,omitempty"`
}

// Regime is one state of the chain.
type Regime struct {
	Coefficients []Coefficient `json:"coefficients"`
	// Transition holds the probability of each regime at the next event.
	Transition []Estimate `json:"transition"`
	// Events is the expected number of complete events in this regime.
	Events float64 `json:"events"`
	// Filtered is its probability at each event given the data so far, and Smoothed given all.
	Filtered []float64 `json:"filtered"`
	Smoothed []float64 `json:"smoothed"`
}

// flaw is why the end of a climb is no maximum to report.
type flaw int

const (
	sound       flaw = iota
	emptyRegime      // it has fewer events than coefficients, or repeats another
	noPeak           // a ridge or a saddle
	exactFit
	flaws
)

// settle takes the end of a climb to the maximum itself, and describes it.
func (l *likelihood) settle(d Design, θ []float64) (Maximum, flaw) {
	θ = l.ordered(d, θ)
	if flaw := l.inspect(θ); flaw != sound {
		return Maximum{}, flaw
	}
	c, ok := l.polish(θ)
	if !ok {
		return Maximum{}, noPeak
	}
	if flaw := l.inspect(θ); flaw != sound {
		return Maximum{}, flaw
	}
	m := Maximum{LogLikelihood: l.inDataUnits(l.at(θ))}
	filtered, smoothed := l.filter.Filtered(), l.filter.Smoothed()
	estimates := c.estimates(θ, l.natural)
	take := func(n int) (next []Estimate) {
		next, estimates = estimates[:n:n], estimates[n:]
		return next
	}
	coefficients := func(columns []Column) (named []Coefficient) {
		for j, e := range take(len(columns)) {
			named = append(named, Coefficient{columns[j].Name, e, e.pValue(distuv.UnitNormal.CDF)})
		}
		return named
	}
	for k := range l.regimes {
		m.Regimes = append(m.Regimes, Regime{
			Coefficients: coefficients(d.X[:l.switching]), Transition: take(l.regimes), Events: l.events(smoothed, k),
			Filtered: mat.Col(nil, k, filtered), Smoothed: mat.Col(nil, k, smoothed),
		})
	}
	m.Common, m.Sigma = coefficients(d.X[l.switching:]), take(1)[0]
	return m, sound
}

func (l *likelihood) inspect(θ []float64) flaw {
	sigma := θ[l.sigmaAt()]
	if sigma < 2*leastSigma {
		return exactFit
	}
	if math.IsInf(l.at(θ), 0) {
		return noPeak
	}
	smoothed := l.filter.Smoothed()
	for k := range l.regimes {
		if l.events(smoothed, k) < float64(l.switching)-0.5 {
			return emptyRegime
		}
		for other := range k {
			if floats.Distance(l.own(θ, k), l.own(θ, other), 2) < 0.02*sigma {
				return emptyRegime
			}
		}
	}
	return sound
}

func (s *standardized) events(smoothed *mat.Dense, regime int) (sum float64) {
	for _, t := range s.rows {
		sum += smoothed.At(t, regime)
	}
	return sum
}

// ordered returns θ with the regimes in the order of [Maximum].
func (s *standardized) ordered(d Design, θ []float64) []float64 {
	slope := max(0, slices.IndexFunc(d.X[:s.switching], func(c Column) bool { return c.Name != ConstantName }))
	order := make([]int, s.regimes)
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(s.coefficients(θ, a)[slope], s.coefficients(θ, b)[slope]) })
	sorted, p := slices.Clone(θ), make([]float64, s.regimes*s.regimes)
	for k, from := range order {
		copy(s.own(sorted, k), s.own(θ, from))
	}
	s.transition(p, θ)
	s.setTransition(sorted, func(i, j int) float64 { return p[order[i]*s.regimes+order[j]] })
	return sorted
}

func (s *standardized) inDataUnits(logLikelihood float64) float64 {
	return logLikelihood - float64(len(s.rows))/2*math.Log(s.pooled.variance())
}

// coefficients returns a regime's, the common ones included, in the data's units.
func (s *standardized) coefficients(θ []float64, regime int) []float64 {
	beta := s.pooled.solve(slices.Concat(s.own(θ, regime), s.shared(θ)))
	return floats.AddScaledTo(beta, s.pooled.beta, floats.Norm(s.pooled.residual, 2), beta)
}

// natural returns each regime's coefficients and transition probabilities, then the common coefficients and sigma.
func (s *standardized) natural(θ []float64) []float64 {
	var values []float64
	p := make([]float64, s.regimes*s.regimes)
	s.transition(p, θ)
	for k := range s.regimes {
		values = slices.Concat(values, s.coefficients(θ, k)[:s.switching], p[k*s.regimes:][:s.regimes])
	}
	return slices.Concat(values, s.coefficients(θ, 0)[s.switching:], []float64{θ[s.sigmaAt()] * math.Sqrt(s.pooled.variance())})
}
