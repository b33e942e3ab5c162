package reports

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/mcmc"
)

// Timing is what `estimate bench` prints.
type Timing struct {
	Seconds     float64 `json:"seconds_per_evaluation"`
	Evaluations int     `json:"evaluations"`
	Allocations float64 `json:"allocations_per_evaluation"`
	Kernels     string  `json:"kernels"`
}

// WriteText writes r for a person.
func (r Timing) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "%.1f µs an evaluation on one thread (%d evaluations, %.3g allocations each, %s kernels)\n",
		r.Seconds*1e6, r.Evaluations, r.Allocations, r.Kernels)
	return err
}

// TimeEvaluation evaluates the target for about the given time, at points near its initial one. Every
// parameter differs from one point to the next, and none is rejected, since a rejection is cheap.
// The figure is the median over batches of about a millisecond.
func TimeEvaluation(ctx context.Context, t mcmc.Target, duration time.Duration) (Timing, error) {
	density := t.NewEvaluator()
	points, each := nearby(t, density, duration/4)
	if len(points) < 2 {
		return Timing{}, badinput.Errorf("nearly every point close to the initial values is rejected; start further from the edge of the solvable region")
	}
	batch := int(time.Millisecond/each) + 1
	batches := make([]float64, 0, 8*duration/time.Millisecond+8)
	result := Timing{Kernels: linalg.Active().String()}

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for end := time.Now().Add(duration); len(batches) < 3 || len(batches) < cap(batches) && time.Now().Before(end); {
		if err := ctx.Err(); err != nil {
			return Timing{}, err
		}
		start := time.Now()
		for range batch {
			density(points[result.Evaluations%len(points)])
			result.Evaluations++
		}
		batches = append(batches, time.Since(start).Seconds()/float64(batch))
	}
	runtime.ReadMemStats(&after)
	slices.Sort(batches)
	result.Seconds = batches[len(batches)/2]
	result.Allocations = float64((after.Mallocs - before.Mallocs) / uint64(result.Evaluations))
	return result, nil
}

// nearby returns accepted points, and the rough time that one takes. There are enough of them that
// the processor cannot learn their branches.
func nearby(t mcmc.Target, density func([]float64) mcmc.Density, budget time.Duration) (points [][]float64, each time.Duration) {
	const wanted, attempts = 1024, 20000
	r, start := rand.New(rand.NewPCG(1, 1)), time.Now()
	each = budget
	for range attempts {
		theta := make([]float64, len(t.Initial))
		for i, x := range t.Initial {
			step := 0.01 * math.Min(t.PriorSD[i], math.Abs(x)+1e-3) * r.NormFloat64()
			if theta[i] = x + step; theta[i] < t.Lower[i] || theta[i] > t.Upper[i] {
				theta[i] = min(max(x-step, t.Lower[i]), t.Upper[i])
			}
		}
		if began := time.Now(); density(theta).Rejected == 0 {
			points, each = append(points, theta), min(each, time.Since(began))
		}
		if len(points) == wanted || len(points) >= 2 && time.Since(start) > budget {
			break
		}
	}
	return points, max(each, time.Microsecond)
}
