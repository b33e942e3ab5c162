package mcmc

import (
	"context"
	"fmt"
)

// Chain is one Markov chain under a frozen proposal. Its draws depend only on the tuning and its
// index: not on other chains, nor on how its length is cut into calls of Run. It keeps no draws.
type Chain struct {
	walker *walker
	tuning *Tuning
	index  int
	sweeps int
}

// NewChain returns the chain with the given index, from 0, at its start. It refuses a tuning that was
// made for another target.
func NewChain(t Target, tuning *Tuning, index int) (*Chain, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	s := &tuning.state
	if index < 0 || index >= len(s.Starts) {
		return nil, fmt.Errorf("mcmc: no chain %d in a tuning for %d", index, len(s.Starts))
	}
	if s.Bounds != fingerprint(t.Lower, t.Upper) {
		return nil, fmt.Errorf("%w: the parameters or their bounds have changed", ErrBadState)
	}
	if err := t.verify(s.Starts[index]); err != nil {
		return nil, err
	}
	c := &Chain{walker: newWalker(t), tuning: tuning, index: index}
	c.walker.source = *stream(s.Settings.Seed, forChain, index)
	c.walker.begin(s.Kernel, s.Starts[index])
	return c, nil
}

// Run makes n more draws and passes each to keep, with its log posterior. theta is valid only during
// that call. Run stops at keep's error or when ctx ends; the chain can then be saved, or run further.
func (c *Chain) Run(ctx context.Context, n int, keep func(theta []float64, logPosterior float64) error) error {
	drop, thin := c.tuning.state.Settings.Drop, c.tuning.state.Settings.Thin
	for done := ctx.Done(); n > 0; {
		select {
		case <-done:
			return ctx.Err()
		default:
		}
		c.walker.sweep()
		if c.sweeps++; c.sweeps <= drop || (c.sweeps-drop)%thin != 0 {
			continue
		}
		n--
		if err := keep(c.walker.now.Theta, c.walker.now.Density.LogPosterior()); err != nil {
			return err
		}
	}
	return nil
}

// Len returns the number of draws made so far.
func (c *Chain) Len() int {
	s := c.tuning.state.Settings
	return max(0, c.sweeps-s.Drop) / s.Thin
}

// Sweeps returns the number of sweeps made so far, the dropped ones included.
func (c *Chain) Sweeps() int { return c.sweeps }

// Transition describes the last step of the no-U-turn sampler. During a call of keep, that is the step to theta.
func (c *Chain) Transition() Transition { return c.walker.transition }

// Counts returns the chain's work so far, dropped sweeps included.
func (c *Chain) Counts() Counts { return c.walker.counts() }

type chainState struct {
	Tuning        uint64
	Index, Sweeps int
	At            point
	Coordinates   []float64
	Generator     []byte
	Tally         Counts
	Gradient      []float64 // if it is known at the point
}

// MarshalBinary returns the chain's state, generator included, in a versioned form.
func (c *Chain) MarshalBinary() ([]byte, error) {
	w := c.walker
	generator, err := w.source.MarshalBinary()
	if err != nil {
		return nil, err
	}
	s := chainState{c.tuning.fingerprint(), c.index, c.sweeps, w.now.point, w.now.z, generator, w.tally, nil}
	if w.now.differentiated {
		s.Gradient = w.now.gradient
	}
	return encode("chain", &s)
}

// UnmarshalBinary moves a chain from [NewChain] to a saved state. It refuses, and leaves the chain as it
// was, a state that is damaged or belongs to another chain or tuning.
func (c *Chain) UnmarshalBinary(data []byte) error {
	s, err := decode[chainState]("chain", data)
	if err != nil {
		return err
	}
	w := c.walker
	if s.Tuning != c.tuning.fingerprint() || s.Index != c.index || len(s.Tally.Rejections) != len(w.tally.Rejections) {
		return fmt.Errorf("%w: it belongs to another chain", ErrBadState)
	}
	if err := w.source.UnmarshalBinary(s.Generator); err != nil {
		return fmt.Errorf("%w: %w", ErrBadState, err)
	}
	c.sweeps, w.tally, w.now.point = s.Sweeps, s.Tally, s.At
	w.now.differentiated = copy(w.now.gradient, s.Gradient) > 0
	for j, z := range s.Coordinates {
		w.setCoordinate(j, z)
	}
	return nil
}
