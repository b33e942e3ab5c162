package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/stationary"
)

// Filter gives the same value as [LogLikelihood], many times over for one set of data and one
// shape of system. It is not safe for concurrent use.
//
// It crosses each run of periods with the same missing values in blocks of doubling length, and
// takes ordinary steps where runs are short or blocks would lose precision. With many states and few
// observables it takes Chandrasekhar's recursion instead. It does not allocate, unless the Diffuse start
// meets trends that are hard to tell apart.
type Filter struct {
	n, p    int
	options Options
	y       *mat.Dense
	// regressors is y with zeros for missing values, then a column of ones and one of row numbers.
	regressors linalg.Matrix
	runs       []run
	level      linalg.Matrix // of each observable: a row of constants, then one of slopes
	system     transposed

	// The state is N(mean, variance) given the data so far. The two are stacked in state, m' under P.
	state, variance, mean linalg.Matrix
	// Rounding in a forecast variance is relative to gross, which follows from spread: the states'
	// variances before their last update.
	gross, spread []float64

	lyapunov *stationary.Doubling
	steps
	blocks
	anchoring
	recursion *chandrasekhar // nil where it does not pay
	diffusion *diffusion     // nil under other starts
	trail     *trail         // nil without an Adjoint
}

// run is a stretch of rows that lack the same observables, and lie on one side of the presample
// and of every episode's ends.
type run struct {
	first, end int
	episode    int // or -1
	pattern
}

// NewFilter prepares for the data y, periods by observables, and for systems shaped as s is, with
// episodes in the same rows.
func NewFilter(s *System, y *mat.Dense, o Options) (*Filter, error) {
	if err := s.validate(y, o); err != nil {
		return nil, err
	}
	n, p, k := s.Dims()
	periods, _ := y.Dims()
	f := &Filter{
		n: n, p: p, options: o, y: mat.DenseCopyOf(y), regressors: linalg.New(periods, p+2), level: linalg.New(2, p),
		system: newTransposed(n, p, k), state: linalg.New(n+1, n), gross: make([]float64, p), spread: make([]float64, n),
		lyapunov: stationary.NewDoubling(n), steps: newSteps(n, p), blocks: newBlocks(n, p, periods),
	}
	f.anchoring = newAnchoring(n, &f.system.noise)
	f.variance, f.mean = rows(&f.state, 0, n), rows(&f.state, n, 1)
	for t := range periods {
		r := run{first: t, end: t + 1, episode: s.episode(t), pattern: patternOf(y.RawRowView(t))}
		for i, seen := range r.seen {
			if seen {
				f.regressors.Set(t, i, y.At(t, i))
			}
		}
		f.regressors.Set(t, p, 1)
		f.regressors.Set(t, p+1, float64(t))
		if last := len(f.runs) - 1; t > 0 && t != o.Presample && r.episode == f.runs[last].episode && slices.Equal(f.runs[last].seen, r.seen) {
			f.runs[last].end++
		} else {
			f.runs = append(f.runs, r)
		}
	}
	if f.recursionPays() {
		f.recursion = newChandrasekhar(n, p, periods)
	}
	if o.Start == Diffuse {
		f.diffusion = newDiffusion(n, p)
	}
	return f, nil
}

// LogLikelihood returns the log density of the data less constant + t slope, for rows t from 0.
// Each of the two has an element an observable, or is nil for zeros.
func (f *Filter) LogLikelihood(s *System, constant, slope []float64) (float64, error) {
	f.level.Zero()
	copy(f.level.Row(0), constant)
	copy(f.level.Row(1), slope)
	f.system.load(s)
	f.trail.reset()
	t, sum, err := f.start(s)
	if err != nil {
		return 0, err
	}
	episode := -1
	for i := range f.runs {
		r := &f.runs[i]
		if t >= r.end {
			continue
		}
		if r.episode != episode {
			episode = r.episode
			f.system.loadNoise(s.impact(episode))
		}
		term, ok := f.cross(r, t)
		if !ok || math.IsNaN(term) {
			return 0, ErrSingular
		}
		if r.first >= f.options.Presample {
			sum += term
		}
		t = r.end
	}
	return sum, nil
}

// shortRun is the length under which ordinary steps are cheaper than blocks.
const shortRun = 8

// cross moves the state from row t to the end of r, and returns the log density of those rows.
func (f *Filter) cross(r *run, t int) (float64, bool) {
	sum := 0.0
	for ; t < r.end && f.diffusion.unknownTrends(); t++ {
		term, ok := f.diffuseStep(r, t)
		if !ok {
			return 0, false
		}
		sum += term
	}
	logDet, usable := 0.0, r.end-t >= shortRun
	if usable {
		logDet, usable = f.singlePeriod(r)
	}
	for first, anchorAt := t, firstAnchor; t < r.end; t++ {
		// A wide distribution may need a few steps to narrow enough.
		if usable && r.end-t >= shortRun && f.precise(f.shape) {
			if c := f.singlePeriodData(t, r.end); c > -cancellation {
				f.trail.addLeg(f, r, t, r.end, &f.system.observedNoise)
				return sum + f.fold(r.end-t, c) - float64(r.end-t)*(float64(r.count)*logTwoPi+logDet)/2, true
			}
			usable = false
		}
		if !usable && t-first == anchorAt && r.end-t >= anchoredRun && f.options.Start != Conditional {
			if term, ok := f.crossAnchored(r, t); ok {
				return sum + term, true
			}
			anchorAt *= 4
		}
		term, ok := f.step(r, t)
		if !ok {
			return 0, false
		}
		sum += term
	}
	return sum, true
}

func (f *Filter) deviation(t, i int) float64 {
	return f.y.At(t, i) - f.level.At(0, i) - float64(t)*f.level.At(1, i)
}
