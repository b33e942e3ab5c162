package mcmc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// Rate counts proposals of one kind.
type Rate struct {
	Proposed int `json:"proposed"`
	Accepted int `json:"accepted"`
}

// Fraction returns the share accepted, or 0 when nothing was proposed.
func (r Rate) Fraction() float64 { return float64(r.Accepted) / float64(max(r.Proposed, 1)) }

func (r *Rate) add(o Rate) { r.Proposed, r.Accepted = r.Proposed+o.Proposed, r.Accepted+o.Accepted }

func (r Rate) since(o Rate) Rate { return Rate{r.Proposed - o.Proposed, r.Accepted - o.Accepted} }

// Rejection counts the points at which the density was zero for one cause.
type Rejection struct {
	Cause string `json:"cause"`
	Count int    `json:"count"`
}

// Counts is a record of a sampler's work.
type Counts struct {
	Evaluations int `json:"evaluations"`
	// Gradients counts the Evaluations that gave a gradient too.
	Gradients int `json:"gradients,omitempty"`
	// Block counts the random-block proposals, Fitted those from the fitted density, and Jump those that
	// cross to another peak.
	Block  Rate `json:"block"`
	Fitted Rate `json:"fitted"`
	Jump   Rate `json:"jump,omitzero"`
	// Trajectory counts the gradient steps of Metropolis-Hastings.
	Trajectory Rate `json:"trajectory,omitzero"`
	// Rejections has the commonest cause first.
	Rejections []Rejection `json:"rejections,omitempty"`
}

// Add adds another record to c.
func (c *Counts) Add(o Counts) {
	c.Evaluations += o.Evaluations
	c.Gradients += o.Gradients
	c.Trajectory.add(o.Trajectory)
	c.Block.add(o.Block)
	c.Fitted.add(o.Fitted)
	c.Jump.add(o.Jump)
	c.Rejections = slices.Clone(c.Rejections)
	for _, r := range o.Rejections {
		if i := slices.IndexFunc(c.Rejections, func(s Rejection) bool { return s.Cause == r.Cause }); i >= 0 {
			c.Rejections[i].Count += r.Count
		} else if r.Count > 0 {
			c.Rejections = append(c.Rejections, r)
		}
	}
	slices.SortFunc(c.Rejections, func(a, b Rejection) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Cause, b.Cause)) })
}

func (c Counts) describeRejections() string {
	parts := make([]string, len(c.Rejections))
	for i, r := range c.Rejections {
		parts[i] = fmt.Sprintf("%s (%d)", r.Cause, r.Count)
	}
	return strings.Join(parts, ", ")
}

// evaluator guards a target's density with its bounds, and counts what happens.
type evaluator struct {
	density      func([]float64) Density
	derivatives  func() func(theta, gradient []float64) (Density, bool) // made on first use; nil when the target has none
	lower, upper []float64
	// tally lists the target's causes and then the two that are found here.
	tally Counts
}

func newEvaluator(t Target) evaluator {
	e := evaluator{density: t.NewEvaluator(), lower: t.Lower, upper: t.Upper}
	if t.NewGradient != nil {
		e.derivatives = sync.OnceValue(t.NewGradient)
	}
	for _, cause := range slices.Concat(t.Causes, []string{"outside the bounds", "density not finite"}) {
		e.tally.Rejections = append(e.tally.Rejections, Rejection{Cause: cause})
	}
	return e
}

// at returns the density at theta. Unless the result is marked as rejected, it is finite.
func (e *evaluator) at(theta []float64) Density {
	d, _ := e.slope(theta, nil)
	return d
}

// slope is at, and also writes the log posterior's gradient, unless that is nil. It reports whether the target gave one.
func (e *evaluator) slope(theta, gradient []float64) (d Density, ok bool) {
	causes := len(e.tally.Rejections)
	for i, v := range theta {
		if !(v >= e.lower[i] && v <= e.upper[i]) || math.IsInf(v, 0) {
			e.tally.Rejections[causes-2].Count++
			return Density{Rejected: causes - 1}, false
		}
	}
	e.tally.Evaluations++
	if gradient == nil || e.derivatives == nil {
		d = e.density(theta)
	} else {
		e.tally.Gradients++
		d, ok = e.derivatives()(theta, gradient)
	}
	if d.Rejected == 0 && finite(d.LogLikelihood+d.LogPrior) {
		return d, ok && finite(floats.Sum(gradient))
	}
	if d.Rejected < 1 || d.Rejected > causes-2 {
		d.Rejected = causes
	}
	e.tally.Rejections[d.Rejected-1].Count++
	return d, false
}

// counts returns the record so far, without the causes that never arose.
func (e *evaluator) counts() Counts {
	var c Counts
	c.Add(e.tally)
	return c
}

// takeCounts returns the record so far and starts a new one.
func (e *evaluator) takeCounts() Counts {
	c := e.counts()
	for i := range e.tally.Rejections {
		e.tally.Rejections[i].Count = 0
	}
	e.tally = Counts{Rejections: e.tally.Rejections}
	return c
}
