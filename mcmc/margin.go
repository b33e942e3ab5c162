package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// A margin maps the whole real line onto one parameter's range, in two steps:
//
//	u = Center + Scale (z + Skew (√(z² + bendWidth²) − bendWidth))
//	θ = Low + (High − Low) Φ(u),  Low + exp(u),  High − exp(−u)  or  u
//
// The second step removes the bounds. The first is fitted to draws, to make z nearly standard normal.
type margin struct {
	Low, High           float64
	Center, Scale, Skew float64
}

// bendWidth is the range of z over which a skewed margin changes its slope.
const bendWidth = 2.0

// identity leaves a parameter as it is.
func identity() margin { return margin{Low: math.Inf(-1), High: math.Inf(1), Scale: 1} }

// unbounding returns the margin that only removes the bounds of parameter i.
func (t Target) unbounding(i int) margin {
	m := identity()
	// A bound this far away never matters, and mapping it would cost the parameter its digits.
	far := 1e4 * t.scale(i)
	if t.typical(i)-t.Lower[i] < far {
		m.Low = t.Lower[i]
	}
	if t.Upper[i]-t.typical(i) < far {
		m.High = t.Upper[i]
	}
	return m
}

func (m *margin) bounded() (below, above bool) {
	return m.Low > -math.MaxFloat64, m.High < math.MaxFloat64
}

// stretch returns u, and du/dz over Scale.
func (m *margin) stretch(z float64) (u, slope float64) {
	root := math.Sqrt(z*z + bendWidth*bendWidth)
	return m.Center + m.Scale*(z+m.Skew*(root-bendWidth)), 1 + m.Skew*z/root
}

// parameter returns θ, and log dθ/dz up to a constant.
func (m *margin) parameter(z float64) (theta, logSlope float64) {
	u, slope := m.stretch(z)
	logSlope = math.Log(slope)
	switch below, above := m.bounded(); {
	case below && above:
		gap := (m.High - m.Low) * 0.5 * math.Erfc(math.Abs(u)*(1/math.Sqrt2))
		if u < 0 {
			return m.Low + gap, logSlope - u*u/2
		}
		return m.High - gap, logSlope - u*u/2
	case below:
		return m.Low + math.Exp(u), logSlope + u
	case above:
		return m.High - math.Exp(-u), logSlope - u
	}
	return u, logSlope
}

// pull turns the log posterior's derivative in θ into that in z, the Jacobian's included. logSlope is that at z.
func (m *margin) pull(z, logSlope, derivative float64) float64 {
	u, slope := m.stretch(z)
	squared := z*z + bendWidth*bendWidth
	constant, inU := m.Scale, 0.0
	switch below, above := m.bounded(); {
	case below && above:
		constant, inU = m.Scale*(m.High-m.Low)/math.Sqrt(2*math.Pi), -u
	case below:
		inU = 1
	case above:
		inU = -1
	}
	return derivative*constant*math.Exp(logSlope) + inU*m.Scale*slope + m.Skew*bendWidth*bendWidth/(squared*math.Sqrt(squared)*slope)
}

// unbound returns u, which is finite even on a bound.
func (m *margin) unbound(theta float64) float64 {
	// A value on a bound stands for those that round to it.
	gap := func(bound float64) float64 { return max(math.Abs(theta-bound), 0x1p-54*math.Abs(bound), 1e-290) }
	switch below, above := m.bounded(); {
	case below && above && theta-m.Low < m.High-theta:
		return mathext.NormalQuantile(gap(m.Low) / (m.High - m.Low))
	case below && above:
		return -mathext.NormalQuantile(gap(m.High) / (m.High - m.Low))
	case below:
		return math.Log(gap(m.Low))
	case above:
		return -math.Log(gap(m.High))
	}
	return theta
}

// standardize returns the z that gives u.
func (m *margin) standardize(u float64) float64 {
	y := (u - m.Center) / m.Scale
	if m.Skew == 0 {
		return y
	}
	y += m.Skew * bendWidth
	flat := 1 - m.Skew*m.Skew
	return (y - m.Skew*math.Sqrt(y*y+flat*bendWidth*bendWidth)) / flat
}

// coordinate returns the z that gives theta.
func (m *margin) coordinate(theta float64) float64 { return m.standardize(m.unbound(theta)) }

// fit matches the first three L-moments of u, which outlying draws disturb less than ordinary moments.
// It reports false, and changes nothing, when the draws have no spread.
func (m *margin) fit(u []float64) bool {
	// The L-moments of z and of the bend, for a standard normal z, by quadrature.
	const normalL2, bendL1, bendL3 = 0.5641895835477563, 0.218611, 0.114092
	const largestSkew = 0.8
	sorted := slices.Clone(u)
	slices.Sort(sorted)
	n, median := float64(len(u)), sorted[len(u)/2]
	var l1, l2, l3 float64
	for i, v := range sorted {
		p := (float64(i) + 0.5) / n
		v = (v - median) / n
		l1 += v
		l2 += v * (2*p - 1)
		l3 += v * (6*p*(p-1) + 1)
	}
	if !(l2 > 0) {
		return false
	}
	m.Scale = l2 / normalL2
	m.Skew = min(max(l3/(m.Scale*bendL3), -largestSkew), largestSkew)
	m.Center = median + l1 - m.Scale*m.Skew*bendL1
	return true
}

// space is a set of coordinates for the free parameters.
type space struct {
	Free    []int
	Margins []margin
}

// unboundedSpace removes the target's bounds.
func (t Target) unboundedSpace() space {
	s := space{Free: t.free()}
	for _, i := range s.Free {
		s.Margins = append(s.Margins, t.unbounding(i))
	}
	return s
}

// ownSpace is the model's own parameters.
func (t Target) ownSpace() space {
	free := t.free()
	return space{free, slices.Repeat([]margin{identity()}, len(free))}
}

// place sets the free parameters from z and returns the log Jacobian, up to a constant.
func (s space) place(theta, z []float64) (logJacobian float64) {
	for j, i := range s.Free {
		var logSlope float64
		theta[i], logSlope = s.Margins[j].parameter(z[j])
		logJacobian += logSlope
	}
	return logJacobian
}

// coordinates returns the z of theta.
func (s space) coordinates(theta []float64) []float64 {
	z := make([]float64, len(s.Free))
	for j, i := range s.Free {
		z[j] = s.Margins[j].coordinate(theta[i])
	}
	return z
}

// spreads returns the prior's scales in the coordinates of an unbounded space, around theta.
func (t Target) spreads(s space, theta []float64) []float64 {
	spreads := make([]float64, len(s.Free))
	for j, i := range s.Free {
		m := &s.Margins[j]
		spreads[j] = t.scale(i)
		if below, above := m.bounded(); below || above {
			up, down := min(theta[i]+t.scale(i), m.High), max(theta[i]-t.scale(i), m.Low)
			spreads[j] = min(1, (m.unbound(up)-m.unbound(down))/2)
		}
	}
	return spreads
}
