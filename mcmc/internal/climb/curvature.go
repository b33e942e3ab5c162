package climb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// widths returns, for each axis, about how far x can move before F leaves its tangent by a half.
// For a normal density that is the conditional standard deviation.
func (p Problem) widths(x []float64, value float64) []float64 {
	widths := make([]float64, len(x))
	for i := range x {
		h := p.Scale[i] / 8
		widths[i] = h
		for range 12 {
			bend, _, ok := p.bend(x, value, i, h)
			if ok {
				widths[i] = min(p.Scale[i], h/math.Sqrt(math.Abs(bend)))
				if h < widths[i] {
					break
				}
			}
			h /= 6
		}
	}
	return widths
}

// bend returns minus the second difference of F along axis i. It is centred on x where there is room,
// and otherwise one step to the side given.
func (p Problem) bend(x []float64, value float64, i int, h float64) (bend, side float64, ok bool) {
	up, down := p.along(x, i, h), p.along(x, i, -h)
	switch {
	case !rejected(up) && !rejected(down):
		return 2*value - up - down, 0, true
	case !rejected(up):
		far := p.along(x, i, 2*h)
		return 2*up - value - far, 1, !rejected(far)
	case !rejected(down):
		far := p.along(x, i, -2*h)
		return 2*down - value - far, -1, !rejected(far)
	}
	return 0, 0, false
}

// Curvature describes a density around a point. Its lists hold coordinates.
type Curvature struct {
	// Hessian is of minus F, row-major. Entries that could not be measured are zero.
	Hessian []float64
	// Precision is positive definite, and is the Hessian wherever that needed no repair.
	Precision []float64
	// Walled lie next to a rejected region.
	Walled []int
	// Flat do not change the density.
	Flat []int
	// Repaired take part in some other direction, along no bound or wall, in which the density does not curve down.
	Repaired []int
}

// Curvature measures the Hessian at x by differences of the gradient or else of F, with steps fitted to each axis.
func (p Problem) Curvature(x []float64) Curvature {
	const fraction = 0.01 // of a width: bias and rounding are then both near 1e-6
	n, value := len(x), p.F(x)
	x = slices.Clone(x)
	widths := p.widths(x, value)
	c := Curvature{Hessian: make([]float64, n*n)}
	steps, sides := make([]float64, n), make([]float64, n)
	for i := range n {
		h := fraction * widths[i]
		bend, side, ok := p.bend(x, value, i, h)
		steps[i], sides[i] = h, side
		if ok {
			c.Hessian[i*n+i] = bend / (h * h)
		}
		if behind := x[i] - side*h; !ok || side != 0 && behind >= p.Lower[i] && behind <= p.Upper[i] {
			c.Walled = append(c.Walled, i)
		}
		if far := max(p.along(x, i, widths[i]/4), p.along(x, i, -widths[i]/4)); math.Abs(far-value) < 1e-9 && math.Abs(bend) < 1e-9 {
			c.Flat = append(c.Flat, i)
		}
	}
	if exact := p.gradientDifferences(x, steps, sides); exact != nil {
		c.Hessian = exact
	} else {
		p.crossTerms(c.Hessian, x, value, steps, sides)
	}
	c.Precision, _ = repair(c.Hessian, widths, p.Scale)
	// Towards a bound or a wall the density need not curve down, so those axes are set aside.
	inner := slices.Clone(c.Hessian)
	for i := range n {
		if sides[i] != 0 || slices.Contains(c.Flat, i) {
			for j := range n {
				inner[i*n+j], inner[j*n+i] = 0, 0
			}
			inner[i*n+i] = 1 / (widths[i] * widths[i])
		}
	}
	_, c.Repaired = repair(inner, widths, p.Scale)
	return c
}

// gradientDifferences returns the Hessian of minus F, or nil if a gradient is missing.
func (p Problem) gradientDifferences(x, steps, sides []float64) []float64 {
	n := len(x)
	at := func(i int, step float64) (gradient []float64) {
		moved := slices.Clone(x)
		if moved[i] += step; p.Gradient != nil && moved[i] == p.clamp(i, moved[i]) {
			_, gradient = p.withGradient(moved)
		}
		return gradient
	}
	hessian := make([]float64, n*n)
	for i, h := range steps {
		up, down := at(i, (sides[i]+1)*h), at(i, (sides[i]-1)*h)
		if up == nil || down == nil {
			return nil
		}
		for j := range n {
			half := (down[j] - up[j]) / (4 * h)
			hessian[i*n+j] += half
			hessian[j*n+i] += half
		}
	}
	return hessian
}

// crossTerms fills the entries off the diagonal, from the quadrants in which both coordinates have room.
func (p Problem) crossTerms(hessian, x []float64, value float64, steps, sides []float64) {
	n := len(x)
	var reach, at [2][]float64 // two steps for each axis, which coincide beside a wall, and F after them
	for k, sign := range [2]float64{1, -1} {
		reach[k], at[k] = make([]float64, n), make([]float64, n)
		for i := range n {
			if reach[k][i] = sign * steps[i]; sides[i] != 0 {
				reach[k][i] = sides[i] * steps[i]
			}
			at[k][i] = p.along(x, i, reach[k][i])
		}
	}
	for i := range n {
		for j := range i {
			var sum, count float64
			for k := range 2 {
				if rejected(at[k][i]) || rejected(at[k][j]) {
					continue
				}
				old := x[i]
				x[i] += reach[k][i]
				both := p.along(x, j, reach[k][j])
				x[i] = old
				if !rejected(both) {
					sum += (at[k][i] + at[k][j] - both - value) / (reach[k][i] * reach[k][j])
					count++
				}
			}
			hessian[i*n+j] = sum / max(count, 1)
			hessian[j*n+i] = hessian[i*n+j]
		}
	}
}

// repair returns a positive definite form of the Hessian, and the coordinates most changed. Along a direction
// that curves upwards it turns the curvature over, and along one that hardly curves it assumes the given scale.
func repair(hessian, widths, scale []float64) (precision []float64, changed []int) {
	n := len(widths)
	scaled := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			scaled.SetSym(i, j, hessian[i*n+j]*widths[i]*widths[j])
		}
	}
	precision = make([]float64, n*n)
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, true) {
		for i := range n {
			precision[i*n+i] = 1 / (widths[i] * widths[i])
			changed = append(changed, i)
		}
		return precision, changed
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	share := make([]float64, n)
	for k, lambda := range eigen.Values(nil) {
		v := mat.Col(nil, k, &vectors)
		floor := 0.0
		for i := range n {
			reach := v[i] * widths[i] / scale[i]
			floor += reach * reach
		}
		if lambda < max(0.01*floor, 1e-8) {
			lambda = max(math.Abs(lambda), floor, 1e-8)
			for i := range n {
				share[i] += v[i] * v[i]
			}
		}
		for i := range n {
			for j := range n {
				precision[i*n+j] += lambda * (v[i] / widths[i]) * (v[j] / widths[j])
			}
		}
	}
	largest := slices.Max(share)
	for i, s := range share {
		if s > 0.05*largest {
			changed = append(changed, i)
		}
	}
	return precision, changed
}
