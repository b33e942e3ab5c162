package trace

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/roots"
)

// Outcome is how a search for a root ends.
type Outcome uint8

// A search is Stopped by its method, or by the code of its residuals.
const (
	Found Outcome = iota
	NotFound
	Stopped
	outcomes
)

// Search puts a root in x. It must depend on nothing but the start and the residuals, and not allocate.
type Search func(start, x []float64) Outcome

// Method prepares to search for a root of as many residuals as unknowns.
type Method func(residuals func(x []float64) []float64, size int) Search

// root is a search on the tape. The inputs of its residuals hold the root once it is found.
type root struct {
	*function
	search  Search
	from    []*step
	outcome Outcome
	settled bool // nothing that it reads depends on the tape's inputs
	stopped bool

	implicit       *roots.Newton
	start, x       []float64
	byRoot, noRoot []float64
}

// Solve records a search, and returns the root if it is found. After an error the code must give up.
func (t *Tape) Solve(method Method, residuals Code, start []float64, size int) ([]float64, Outcome, error) {
	s, isNew := t.here(search)
	if isNew {
		s.root = t.newRoot(method, residuals, start, size)
	}
	r := s.root
	t.leave(s, int(r.outcome))
	if r.settled {
		return slices.Clone(r.x), r.outcome, t.err
	}
	return tokens(r.inputs), r.outcome, t.err
}

func (t *Tape) newRoot(method Method, residuals Code, start []float64, size int) *root {
	outer := t.oldest
	t.oldest = math.MaxInt
	r := &root{
		function: t.newFunction(residuals, size), from: t.operands(start), start: make([]float64, len(start)),
		x: make([]float64, size), byRoot: make([]float64, size), noRoot: slices.Repeat([]float64{math.NaN()}, size),
	}
	r.search, r.implicit = method(r.Residuals, size), roots.NewNewton(r, size)
	r.solve()
	r.settled, t.oldest = t.err == nil && t.oldest >= r.inputs[0].id, min(outer, t.oldest)
	return r
}

func (r *root) solve() {
	if r.settled {
		return
	}
	for k, s := range r.from {
		r.start[k] = s.value
	}
	r.stopped = false
	if r.outcome = r.search(r.start, r.x); r.stopped {
		r.outcome = Stopped
	}
	r.set(r.x)
}

// Residuals are NaN once their code has stopped, which soon ends the search.
func (r *root) Residuals(x []float64) []float64 {
	if !r.stopped {
		f, err := r.run(x)
		if r.stopped = err != nil; !r.stopped {
			return f
		}
	}
	return r.noRoot
}
