package mcmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/memory"
)

// SMCSettings control sequential Monte Carlo. A zero field takes its default, so the zero value is usable.
type SMCSettings struct {
	Seed uint64 `json:"seed"`
	// Runs is the number of independent runs, whose agreement is the test of convergence. It is 4 by default.
	Runs int `json:"runs"`
	// Particles is the size of each run. By default it is 25 a parameter and at least 1,000, and all the
	// runs are made again with twice as many, up to three times, until they meet Criteria.
	Particles int      `json:"particles"`
	Criteria  Criteria `json:"criteria"`
	// Blocks is the number of random blocks in a sweep. By default it follows the number of parameters.
	Blocks int `json:"blocks"`
}

// Validate reports a setting that makes no sense.
func (s SMCSettings) Validate() error {
	const leastParticles = 20
	if s.Runs == 1 {
		return badinput.Errorf("sequential Monte Carlo needs two or more runs, since their agreement is its test of convergence")
	}
	if s.Particles > 0 && s.Particles < leastParticles {
		return badinput.Errorf("sequential Monte Carlo needs at least %d particles, and was given %d", leastParticles, s.Particles)
	}
	return cmp.Or(notNegative(count{"runs", s.Runs}, count{"particles", s.Particles}, count{"blocks", s.Blocks}), s.Criteria.validate())
}

// SMCResult holds each run's particles as one of its chains. They have equal weights. Their summaries
// take the runs' disagreement into account, which [Summarize] alone would understate.
type SMCResult struct {
	Result
	Evidence Evidence
	// Settings has the values that were used in the end.
	Settings SMCSettings
}

// SMC carries particles from the prior to the posterior by adaptive tempering of the likelihood, with
// random-block Metropolis-Hastings mutation, after Herbst and Schorfheide (2014). It needs no mode, and
// weighs separate peaks. The target must have DrawPrior.
func SMC(ctx context.Context, t Target, s SMCSettings, m Monitor) (*SMCResult, error) {
	const doublings = 3
	if err := cmp.Or(t.validate(), s.Validate()); err != nil {
		return nil, err
	}
	if t.DrawPrior == nil {
		return nil, errors.New("mcmc: sequential Monte Carlo needs a target that can draw from its prior")
	}
	s.Runs, s.Criteria = cmp.Or(s.Runs, 4), s.Criteria.withDefaults()
	// Particles are held as points, as a checkpoint and as columns, and the collector doubles all that.
	if err := memory.Check(fmt.Sprintf("%d runs of %d particles", s.Runs, s.Particles), float64(s.Runs)*float64(s.Particles)*float64(64*len(t.Names)+400)); err != nil {
		return nil, err
	}
	state, err := openSMC(t, s, m.Resume)
	if err != nil {
		return nil, err
	}
	team := newCrew(t)
	for {
		used := s
		used.Particles = cmp.Or(s.Particles, max(1000, 25*len(t.free()))<<state.Attempt)
		for !state.finished(s.Runs) {
			if err := state.advance(ctx, team, used); err != nil {
				return nil, err
			}
			if err := report(m, "smc", state, state.progress(s.Runs)); err != nil {
				return nil, err
			}
		}
		r, err := state.result(ctx, t, used)
		if err != nil || r.Verdict.Converged || s.Particles > 0 || state.Attempt == doublings {
			return r, err
		}
		state.Attempt, state.Runs = state.Attempt+1, nil
	}
}

// smcState is the state between two stages. Only the last run may be unfinished.
type smcState struct {
	Origin         uint64
	Attempt, Stage int
	Runs           []*population
	Counts         Counts
}

func openSMC(t Target, s SMCSettings, saved []byte) (*smcState, error) {
	origin := s.Seed ^ fingerprint(t.Lower, t.Upper,
		[]float64{float64(s.Runs), float64(s.Particles), float64(s.Blocks), s.Criteria.MaxRHat, s.Criteria.MinESS})
	if saved == nil {
		return &smcState{Origin: origin}, nil
	}
	state, err := decode[smcState]("smc", saved)
	if err != nil {
		return nil, err
	}
	if state.Origin != origin {
		return nil, fmt.Errorf("%w: the settings or the bounds have changed", ErrBadState)
	}
	return state, t.verify(state.Runs[0].Particles[0])
}

func (s *smcState) finished(runs int) bool { return len(s.Runs) == runs && s.Runs[runs-1].Power == 1 }

// advance starts the next run, or takes the current one through a stage.
func (s *smcState) advance(ctx context.Context, team crew, settings SMCSettings) error {
	var err error
	seed := stream(settings.Seed, forSMC, s.Stage).Uint64()
	if last := len(s.Runs) - 1; last >= 0 && s.Runs[last].Power < 1 {
		err = s.Runs[last].temper(ctx, team, seed)
	} else {
		p := new(population)
		s.Runs, err = append(s.Runs, p), p.drawPrior(ctx, team, settings, seed)
	}
	s.Stage++
	s.Counts.Add(team.takeCounts())
	return err
}

func (s *smcState) progress(runs int) Progress {
	// The power grows about geometrically from stage to stage, so a root of it is nearer to the time spent.
	done := float64(len(s.Runs)-1) + math.Pow(s.Runs[len(s.Runs)-1].Power, 0.2)
	return Progress{Stage: s.Stage, Evaluations: s.Counts.Evaluations, Fraction: done / float64(runs)}
}

func (s *smcState) result(ctx context.Context, t Target, used SMCSettings) (*SMCResult, error) {
	// Beyond this the runs disagree by more than would change a comparison of models.
	const largestError = 0.5
	used.Blocks = s.Runs[0].Kernels[0].Blocks
	r := &SMCResult{Result{Chains: make([]Draws, len(s.Runs)), Counts: s.Counts}, poolEvidence(s.Runs), used}
	for i, run := range s.Runs {
		for _, p := range run.Particles {
			r.Chains[i].add(p.Theta, p.Density.LogPosterior())
		}
	}
	if err := r.judge(ctx, t, used.Criteria, summarizeRuns); err != nil {
		return nil, err
	}
	if !(r.Evidence.Error <= largestError) {
		r.Verdict.Converged = false
		r.Verdict.Failures = append(r.Verdict.Failures, Warning{
			Text: fmt.Sprintf("the log marginal likelihood has a standard error of %.2f between runs, above %g", r.Evidence.Error, largestError),
		})
	}
	return r, nil
}
