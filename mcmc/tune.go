package mcmc

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// Start is what warm-up begins from. With neither field it begins at the initial values.
type Start struct {
	// Mode comes from [FindMode].
	Mode *Mode
	// Former holds draws of an earlier posterior of the same parameters, one row a draw; one or two
	// thousand, spread over the run, are plenty. They give the first proposal, which shortens warm-up.
	Former [][]float64
}

// walkers is the number of warm-up chains. It is fixed, so that adding chains leaves the others' draws as they were.
const walkers = 4

// warmup is the state between two stages.
type warmup struct {
	Settings Settings
	Origin   uint64
	Stage    int
	Sweeps   int // so far, of each walker
	Kernel   *kernel
	Walkers  []point
	// Window holds each walker's recent draws, taken every Spacing sweeps.
	Window  [][]visit
	Spacing int
	// Scouted holds the draws of the walkers that were held on one component.
	Scouted []visit
	// Effective is the typical effective size of the window.
	Effective float64
	Memory    float64
	// Inherited is set while the kernel is the one fitted to a former posterior.
	Inherited bool
	Adapted   bool
	Starts    []point
	Counts    Counts
	Warnings  []Warning
	Revisions int
}

// visit is a draw of warm-up, with the log posterior's gradient if the sweep ended in a gradient step.
type visit struct{ Theta, Gradient []float64 }

func (w *walker) visit() visit {
	v := visit{Theta: slices.Clone(w.now.Theta)}
	if w.kernel.Leap > 0 {
		v.Gradient = slices.Clone(w.now.gradient)
	}
	return v
}

// Tune runs the warm-up: several chains in parallel, whose pooled draws refit the proposal after each
// stage. It then freezes the proposal and burns in each chain from a dispersed start of its own.
// The result does not depend on the number of cores.
func Tune(ctx context.Context, t Target, from Start, s Settings, m Monitor) (*Tuning, error) {
	if err := cmp.Or(t.validate(), s.Validate()); err != nil {
		return nil, err
	}
	u, err := openWarmup(t, from, s.WithDefaults(), m.Resume)
	if err != nil {
		return nil, err
	}
	return u.run(ctx, t, m, func() error { return u.initialize(ctx, t, from) })
}

// run takes the warm-up through the stages that are left. The first is begin.
func (u *warmup) run(ctx context.Context, t Target, m Monitor, begin func() error) (*Tuning, error) {
	s := u.Settings
	for u.Starts == nil {
		var err error
		switch {
		case s.TwoStep != nil:
			err = u.runPilot(ctx, t)
		case u.Kernel == nil:
			err = begin()
		case !u.Adapted:
			err = u.adapt(ctx, t)
		default:
			err = u.burnIn(ctx, t)
		}
		if err != nil {
			return nil, err
		}
		u.Stage++
		if err := report(m, "warm-up", u, u.progress()); err != nil {
			return nil, err
		}
	}
	s.Blocks, s.Thin = u.Kernel.Blocks, cmp.Or(s.Thin, min(max(int(u.Memory/25), 1), 10))
	return &Tuning{tuningState{s, u.Settings.Thin, fingerprint(t.Lower, t.Upper), u.Kernel, u.Starts, u.Memory, u.Counts, u.Warnings, u.Revisions}}, nil
}

// openWarmup returns a new warm-up, or the saved one if it was made for the same task.
func openWarmup(t Target, from Start, s Settings, saved []byte) (*warmup, error) {
	task := []float64{float64(s.Chains), float64(s.Warmup), float64(s.Blocks)}
	if s.RandomWalkOnly {
		task = append(task, 1)
	}
	if s.NUTS {
		task = append(task, 2)
	}
	if p := s.TwoStep; p != nil {
		task = append(task, float64(p.PilotDraws), float64(p.PilotDrop), p.PilotScale, p.Scale)
	}
	if from.Mode != nil {
		task = append(task, from.Mode.Point...)
	}
	origin := s.Seed ^ fingerprint(append([][]float64{task, t.Lower, t.Upper}, from.Former...)...)
	if saved == nil {
		return &warmup{Settings: s, Origin: origin, Spacing: 1, Window: make([][]visit, walkers)}, nil
	}
	u, err := decode[warmup]("warm-up", saved)
	if err != nil {
		return nil, err
	}
	if u.Origin != origin {
		return nil, fmt.Errorf("%w: the settings, the bounds or the start have changed", ErrBadState)
	}
	u.Settings = s
	u.Kernel.prepare()
	return u, t.verify(slices.Concat(u.Walkers, u.Starts)[0])
}

func (u *warmup) progress() Progress {
	p := Progress{Stage: u.Stage, Evaluations: u.Counts.Evaluations, Fraction: 1}
	if u.Starts == nil {
		p.Fraction = 0.9 * min(1, u.Effective/u.wanted())
	}
	return p
}

// wanted is the effective size that a good fit needs. A covariance's error grows with the number of
// parameters, and more slowly when gradients help to fit it.
func (u *warmup) wanted() float64 {
	each := 15
	if u.Kernel.Leap > 0 {
		each = 8
	}
	return float64(200 + each*len(u.Kernel.Space.Free))
}

// initialize sets the first kernel and scatters the walkers over the peaks.
func (u *warmup) initialize(ctx context.Context, t Target, from Start) error {
	s := newPeakSearch(t, stream(u.Settings.Seed, forWarmup))
	peaks, err := s.firstPeaks(ctx, from.Mode)
	if err != nil {
		return err
	}
	around := func(p peak) *kernel {
		return newKernel(s.space, p.Center, p.Covariance, u.Settings.Blocks, !u.Settings.RandomWalkOnly)
	}
	w := newWalker(t)
	w.source = *stream(u.Settings.Seed, forWarmup, u.Stage)
	for i := range walkers {
		p, theta := peaks[i%len(peaks)], t.start()
		s.space.place(theta, p.Center)
		w.scatter(around(p), point{theta, w.at(theta)}, 1)
		u.Walkers = append(u.Walkers, w.here())
	}
	u.Kernel = around(peaks[0])
	if len(peaks) > 1 {
		for _, p := range peaks {
			u.Kernel.Mixture = append(u.Kernel.Mixture, component{Weight: 1 / float64(len(peaks)), Mean: p.Center, Covariance: p.Covariance})
		}
		u.Kernel.prepare()
	}
	if former := t.usable(from.Former); len(former) > 2*len(t.Names) {
		draws := make([]visit, len(former))
		for r, theta := range former {
			draws[r].Theta = theta
		}
		u.Kernel, u.Inherited = u.Kernel.refitted(draws, nil, float64(len(former))), true
		// The former draws may cover peaks that this search did not find again.
		for i := range u.Walkers {
			theta := t.start()
			u.Kernel.Space.place(theta, u.Kernel.Space.coordinates(former[w.random.IntN(len(former))]))
			if d := w.at(theta); d.Rejected == 0 {
				u.Walkers[i] = point{theta, d}
			}
		}
	}
	if k := u.Kernel; u.Settings.NUTS || t.NewGradient != nil && !u.Settings.RandomWalkOnly {
		k.Leap, k.Fitted, k.NoUTurn = 0.3, jumps, u.Settings.NUTS
		if k.NoUTurn {
			k.Blocks, k.Fitted = 0, jumps*min(len(k.Mixture), 1)
		}
	}
	u.Counts = s.counts()
	u.Counts.Add(w.counts())
	return nil
}

// firstPeaks returns the mode's peaks or, without a mode, a guess from the prior's scales.
func (s *peakSearch) firstPeaks(ctx context.Context, m *Mode) ([]peak, error) {
	if m != nil && len(m.peaks) > 0 {
		return m.peaks, s.target.verify(point{m.Point, m.Density})
	}
	center := s.fromInitial()
	if center == nil {
		center = s.bestOf(ctx, 100, s.guess)
	}
	if center == nil {
		return nil, cmp.Or(ctx.Err(), errNowhere(s.counts()))
	}
	variances := s.unboundedProblem(center).Scale
	for j, sd := range variances {
		variances[j] = sd * sd / 10
	}
	return []peak{{Center: center, Covariance: dense.Diagonal(variances)}}, nil
}

// scatter puts the walker at a draw from the fitted density, widened by spread. It draws nearer to
// the anchor for as long as the target rejects the result.
func (w *walker) scatter(k *kernel, anchor point, spread float64) {
	w.begin(k, anchor)
	theta := slices.Clone(anchor.Theta)
	for reach := 1.0; reach > 1e-3; reach *= 0.95 {
		for j := range w.step {
			w.step[j] = spread * w.random.NormFloat64()
		}
		dense.Multiply(k.factor, w.step)
		for j, z := range w.now.z {
			w.step[j] = z + reach*(k.Mean[j]+w.step[j]-z)
		}
		k.Space.place(theta, w.step)
		if d := w.at(theta); d.Rejected == 0 {
			w.begin(k, point{theta, d})
			return
		}
	}
}
