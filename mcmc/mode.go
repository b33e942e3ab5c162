package mcmc

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/mcmc/internal/climb"
	"github.com/lastro/lastro/mcmc/internal/dense"
)

// Mode is a maximum of the density in the model's own parameters.
type Mode struct {
	Point   []float64
	Density Density
	// Hessian is that of minus the log posterior, as measured. Covariance is its inverse, repaired
	// where a warning says so. Both are zero in the rows of fixed parameters.
	Hessian, Covariance *mat.SymDense
	// Laplace approximates the log marginal likelihood. It needs a regular mode inside the bounds.
	Laplace     Statistic
	Warnings    []Warning
	Evaluations int
	// Unsettled says that the search stopped while the density was still rising. Irregular lists the
	// parameters whose curvature could not be measured, for which Covariance is a stand-in.
	Unsettled bool
	Irregular []int
	// Peaks lists the local maxima that the search found, the heaviest first.
	Peaks []Peak

	// peaks are the local maxima in unbounded space that the sampler is to visit.
	peaks []peak
}

// Peak is a local maximum.
type Peak struct {
	Point        []float64
	LogPosterior float64
	LogMass      float64 // by a normal approximation, up to a constant
	Sampled      bool    // it is among those that [Tune] builds its proposal on
}

// Local reports whether the search found a peak of far greater mass than any that is sampled.
func (m *Mode) Local() bool {
	i := slices.IndexFunc(m.Peaks, func(p Peak) bool { return p.Sampled })
	return i > 0 && m.Peaks[0].LogMass-m.Peaks[i].LogMass > comparableMass
}

// Recall adds the peaks that an earlier search of the same target left aside, unless this mode is as high.
func (m *Mode) Recall(earlier *Mode) {
	for _, p := range earlier.Peaks {
		known := slices.ContainsFunc(m.Peaks, func(q Peak) bool { return math.Abs(q.LogPosterior-p.LogPosterior) < 0.01 })
		if !p.Sampled && !known && p.LogPosterior > m.Density.LogPosterior() {
			m.Peaks = append(m.Peaks, p)
		}
	}
	m.sortPeaks()
}

func (m *Mode) sortPeaks() {
	slices.SortStableFunc(m.Peaks, func(a, b Peak) int { return cmp.Compare(b.LogMass, a.LogMass) })
}

// Warning is something that the user should know about a result.
type Warning struct {
	Parameters []string `json:"parameters,omitempty"`
	Text       string   `json:"text"`
}

// String returns the parameters concerned, if any, and the text.
func (w Warning) String() string {
	if len(w.Parameters) == 0 {
		return w.Text
	}
	return strings.Join(w.Parameters, ", ") + ": " + w.Text
}

// Search controls [FindMode]. The zero value is usable.
type Search struct {
	Seed uint64
	// Starts counts the climbs, the first from the initial values and the rest from random points.
	// It is by default 32 for a target with a gradient, 8 for one without, and 4 with Former.
	Starts int
	// Former holds draws of an earlier posterior, one row a draw. The first four climbs start among them.
	Former [][]float64
	// Also holds further points to climb from, such as another program's mode.
	Also [][]float64
	// Highest follows the highest peak found, wherever the initial values lead.
	Highest bool
}

// FindMode climbs from several starts, in parallel.
//
// As in Dynare, the initial values choose the peak, provided that over an eighth of the starts, and two at least, reach it;
// if not, the highest is taken. Peaks of comparable mass count as one posterior: the mode is the highest
// of them, and [Tune] builds jumps between them. A peak far higher than the chosen one gives a warning.
//
// Bounds, flat directions, rejected regions and a Hessian that is not positive definite give warnings too.
// It is an error only if no point with a positive density turns up.
func FindMode(ctx context.Context, t Target, s Search) (*Mode, error) {
	if err := cmp.Or(t.validate(), notNegative(count{"starts", s.Starts})); err != nil {
		return nil, err
	}
	searches, err := searchPeaks(ctx, t.pooled(), s)
	if err != nil {
		return nil, err
	}
	hills := groupHills(searches)
	if err := parallel.For(ctx, len(hills), func(i int) error { hills[i].finish(ctx); return nil }); err != nil {
		return nil, err
	}
	family, warnings := chooseHills(hills, searches, s.Highest)
	best := slices.MaxFunc(family, func(a, b *hill) int { return cmp.Compare(a.summit.Value, b.summit.Value) })
	m := &Mode{Point: slices.Clone(best.theta(best.summit.X)), Warnings: warnings}
	m.Density = best.at(m.Point)
	m.describe(t, best.summit, best.ownProblem().Curvature(best.summit.X))
	for _, h := range family {
		m.peaks = append(m.peaks, h.peak)
	}
	for _, h := range hills {
		m.Peaks = append(m.Peaks, Peak{slices.Clone(h.theta(h.summit.X)), h.summit.Value, h.peak.LogMass, slices.Contains(family, h)})
	}
	m.sortPeaks()
	for _, s := range searches {
		m.Evaluations += s.tally.Evaluations
	}
	return m, ctx.Err()
}

// describe sets the matrices, the warnings and the Laplace approximation.
func (m *Mode) describe(t Target, summit climb.Peak, c climb.Curvature) {
	free := t.free()
	n := len(free)
	var onBound []int
	for j, i := range free {
		near := 1e-6 * t.scale(i)
		if (m.Point[i]-t.Lower[i] < near || t.Upper[i]-m.Point[i] < near) && !slices.Contains(c.Flat, j) {
			onBound = append(onBound, j)
		}
	}
	factor := positiveFactor(c.Precision, n)
	m.Hessian, m.Covariance = embed(c.Hessian, free, len(t.Names)), embed(dense.Inverse(factor, n), free, len(t.Names))
	m.Laplace = defined(summit.Value + (float64(n)*math.Log(2*math.Pi)-dense.LogDet(factor, n))/2)
	for _, fault := range []struct {
		coordinates []int
		text        string
	}{
		{onBound, "the mode is on a bound"},
		{c.Walled, "the mode is at the edge of a region that the model rejects"},
		{c.Flat, "the density is flat at the mode, and the prior's spread stands in for the curvature"},
		{c.Repaired, "the Hessian at the mode is not positive definite, and was repaired"},
	} {
		if len(fault.coordinates) == 0 {
			continue
		}
		w := Warning{Text: fault.text}
		for _, j := range fault.coordinates {
			w.Parameters = append(w.Parameters, t.Names[free[j]])
			m.Irregular = append(m.Irregular, free[j])
		}
		m.Warnings = append(m.Warnings, w)
		if m.Laplace.Defined() {
			m.Laplace = undefined(w.String())
		}
	}
	if m.Unsettled = !summit.Settled; m.Unsettled {
		const text = "the search for the mode stopped while the density was still rising"
		m.Warnings, m.Laplace = append(m.Warnings, Warning{Text: text}), undefined(text)
	}
}

// embed spreads a matrix over the free parameters into one over all n.
func embed(a []float64, free []int, n int) *mat.SymDense {
	full := mat.NewSymDense(n, nil)
	for j, row := range free {
		for k, column := range free[:j+1] {
			full.SetSym(row, column, a[j*len(free)+k])
		}
	}
	return full
}

// positiveFactor returns the Cholesky factor of a, with its diagonal raised as far as rounding makes necessary.
func positiveFactor(a []float64, n int) []float64 {
	for lift := 0.0; lift < 1e3; lift = max(1e-12, 10*lift) {
		factor := slices.Clone(a)
		for i := range n {
			factor[i*n+i] *= 1 + lift
		}
		if dense.Cholesky(factor, n) {
			return factor
		}
	}
	// Only overflow leads here. Any factor gives a valid proposal, and the diagnostics judge the result.
	return dense.Diagonal(slices.Repeat([]float64{1}, n))
}

type modeState struct {
	At                  point
	Hessian, Covariance []float64
	Laplace             Statistic
	Warnings            []Warning
	Evaluations         int
	Peaks               []peak
	Found               []Peak
	Unsettled           bool
	Irregular           []int
}

// MarshalBinary returns the mode in a versioned form that keeps every bit.
func (m *Mode) MarshalBinary() ([]byte, error) {
	return encode("mode", &modeState{
		point{m.Point, m.Density}, m.Hessian.RawSymmetric().Data, m.Covariance.RawSymmetric().Data,
		m.Laplace, m.Warnings, m.Evaluations, m.peaks, m.Peaks, m.Unsettled, m.Irregular,
	})
}

// UnmarshalBinary reads what MarshalBinary wrote.
func (m *Mode) UnmarshalBinary(data []byte) error {
	s, err := decode[modeState]("mode", data)
	if err != nil {
		return err
	}
	n := len(s.At.Theta)
	*m = Mode{
		s.At.Theta, s.At.Density, mat.NewSymDense(n, s.Hessian), mat.NewSymDense(n, s.Covariance),
		s.Laplace, s.Warnings, s.Evaluations, s.Unsettled, s.Irregular, s.Found, s.Peaks,
	}
	return nil
}
