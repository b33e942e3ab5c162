package klein

import (
	"math/rand/v2"

	"github.com/lastro/lastro/internal/linalg"
)

// doubling finds the stable subspace of A k(+1) = B k by products and solves alone: the structured
// doubling algorithm (Anderson, 1978). For k = (x, f), the states and the forward variables, a stretch
// of periods ties its two ends together by
//
//	x[end]   = E x[start] + Y f[end]
//	f[start] = X x[start] + F f[end].
//
// Two stretches join into one of twice the length. As E and F die out, X tends to the rule f = X x.
type doubling struct {
	stretch, longer stretch
	first           linalg.Matrix // one period, as a system for x[end] and f[start]
	tilt            linalg.Matrix
	tilted          pencil // the states' columns

	// Where two stretches meet, f = V x[start] + U f[end], and x = fromStart x[start] + fromEnd f[end].
	meeting            linalg.Matrix // [I − XY | XE | F], which solves to [· | V | U]
	coefficients, v, u linalg.Matrix
	fromStart, fromEnd linalg.Matrix
	identity           linalg.Matrix
}

type stretch struct{ e, y, x, f linalg.Matrix }

func newStretch(n, m int) stretch {
	return stretch{linalg.New(n, n), linalg.New(n, m), linalg.New(m, n), linalg.New(m, m)}
}

const (
	// shift takes each root z to (z − shift)/(1 − shift z). That keeps the unit circle and the subspaces,
	// and moves the roots near 1, where a model's slow ones are, four times as far from it.
	shift = 0.6
	// X is the rule of an economy that ends with f = 0. That misses the stable solution if a state explodes
	// while f is zero, as debt does under an active fiscal policy. So it ends with f = K x, for a K of this
	// size and with no pattern.
	tiltSize = 1e-3
)

// maxDoublings suffices unless a stable and an unstable root are within a thousandth of each other.
const maxDoublings = 14

func newDoubling(n, m int) *doubling {
	d := &doubling{
		stretch: newStretch(n, m), longer: newStretch(n, m), first: linalg.New(n+m, linalg.Padded(n+m)+linalg.Padded(n)+m),
		tilt: linalg.New(m, n), tilted: pencil{linalg.New(n+m, n), linalg.New(n+m, n)},
		fromStart: linalg.New(n, n), fromEnd: linalg.New(n, m), identity: linalg.New(m, m),
	}
	d.meeting = linalg.New(m, linalg.Padded(m)+linalg.Padded(n)+m)
	d.coefficients, d.v = d.meeting.Block(0, 0, m, m), d.meeting.Block(0, linalg.Padded(m), m, n)
	d.u = d.meeting.Block(0, linalg.Padded(m)+linalg.Padded(n), m, m)
	d.identity.Identity()
	r := rand.New(rand.NewPCG(1, 1))
	for i := range m {
		for j := range n {
			d.tilt.Set(i, j, tiltSize*(2*r.Float64()-1))
		}
	}
	return d
}

// solve returns the limit of X, or nil if the iteration breaks down or is slow.
func (d *doubling) solve(p *pencil) *linalg.Matrix {
	if !d.start(p) {
		return nil
	}
	s, longer := &d.stretch, &d.longer
	for range maxDoublings {
		d.coefficients.AddMul(&d.identity, -1, &s.x, &s.y)
		d.v.Mul(&s.x, &s.e)
		d.u.Copy(&s.f)
		if _, smallest := d.meeting.Reduce(d.meeting.Rows); smallest == 0 {
			return nil
		}
		longer.x.AddMul(&s.x, 1, &s.f, &d.v)
		// The error left in X is at most about |E|²|F|², and usually far less.
		switch e, f := linalg.Dot(&s.e, &s.e), linalg.Dot(&s.f, &s.f); {
		case e*f < 1e-14:
			longer.x.Add(1, &d.tilt)
			return &longer.x
		case !(e+f < 1e20):
			return nil
		}
		d.fromStart.AddMul(&s.e, 1, &s.y, &d.v)
		d.fromEnd.Mul(&s.y, &d.u)
		longer.e.Mul(&s.e, &d.fromStart)
		longer.y.AddMul(&s.y, 1, &s.e, &d.fromEnd)
		longer.f.Mul(&s.f, &d.u)
		s, longer = longer, s
	}
	return nil
}

// start sets the stretch of one period, for the pencil (A − shift B, B − shift A), with f − K x in place of f.
func (d *doubling) start(p *pencil) bool {
	s := &d.stretch
	n, m := s.e.Rows, s.f.Rows
	tilt := func(to, from *linalg.Matrix) {
		states, forward := from.Block(0, 0, n+m, n), from.Block(0, n, n+m, m)
		to.AddMul(&states, 1, &forward, &d.tilt)
	}
	tilt(&d.tilted.a, &p.a)
	tilt(&d.tilted.b, &p.b)

	atStart, atEnd := linalg.Padded(n+m), linalg.Padded(n+m)+linalg.Padded(n)
	for i := range n + m {
		row := d.first.Row(i)
		b, unknown, known := d.tilted.b.Row(i)[:n], row[:n], row[atStart:][:n]
		for j, a := range d.tilted.a.Row(i)[:n] {
			unknown[j], known[j] = a-shift*b[j], b[j]-shift*a
		}
		b, unknown, known = p.b.Row(i)[n:][:m], row[n:][:m], row[atEnd:][:m]
		for j, a := range p.a.Row(i)[n:][:m] {
			unknown[j], known[j] = shift*a-b[j], shift*b[j]-a
		}
	}
	if _, smallest := d.first.Reduce(n + m); smallest < clearPivot {
		return false
	}
	take := func(to *linalg.Matrix, i, j int) {
		block := d.first.Block(i, j, to.Rows, to.Cols)
		to.Copy(&block)
	}
	take(&s.e, 0, atStart)
	take(&s.y, 0, atEnd)
	take(&s.x, n, atStart)
	take(&s.f, n, atEnd)
	return true
}
