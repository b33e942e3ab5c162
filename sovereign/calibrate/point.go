package calibrate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/sovereign"
)

// point is the model at one place on the axes.
type point struct {
	entry
	parameters sovereign.Parameters
	misses     []float64           // by target, relative
	solution   *sovereign.Solution // nil if the entry came from the checkpoint
}

func (p *point) loss() float64 {
	return 100 * floats.Norm(p.misses, 2) / math.Sqrt(float64(len(p.misses)))
}

func (p *point) startError() error {
	if rest, unsolved := strings.CutPrefix(p.Failure, sovereign.ErrNotConverged.Error()); unsolved {
		return fmt.Errorf("the calibration's start: %w%s", sovereign.ErrNotConverged, rest)
	}
	return badinput.Errorf("the calibration's start: %s", p.Failure)
}

// evaluate finds the moments at x, starting from the solution of a point nearby if one is given.
// A point that the search may move to is solved from scratch, so that its moments are those which
// its parameters give anywhere else.
func (s *search) evaluate(ctx context.Context, x []float64, near *point) (*point, error) {
	p := &point{entry: entry{X: x}}
	var err error
	if p.parameters, err = s.axes.at(x); err != nil {
		p.Failure = err.Error() // An impossible point is only a step too far.
	} else if !s.journal.replay(&p.entry) {
		if err := p.simulate(ctx, near); errors.Is(err, sovereign.ErrNotConverged) {
			p.Failure = err.Error()
		} else if err != nil {
			return nil, err
		}
		if err := s.journal.add(p.entry); err != nil {
			return nil, err
		}
	}
	for _, t := range s.Targets {
		m, found := p.Moments.Get(t.Name)
		if !found && p.Failure == "" {
			p.Failure = "the simulation gives no " + t.Name
		}
		p.misses = append(p.misses, (m.Value-t.Value)/t.scale())
	}
	return p, nil
}

func (p *point) simulate(ctx context.Context, near *point) (err error) {
	var o sovereign.Options
	if near != nil {
		if near.solution == nil {
			if near.solution, err = near.parameters.Solve(ctx, o); err != nil {
				return err
			}
		}
		o.Start = near.solution
	}
	if p.solution, err = p.parameters.Solve(ctx, o); err != nil {
		return err
	}
	sim, err := p.solution.Simulate(ctx, p.parameters.Quarters, uint64(p.parameters.Seed))
	if err == nil {
		p.Moments = sim.Moments
	}
	return err
}
