package analysis

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/posterior"
)

// Path is one simulation, one row a period.
type Path struct {
	Draw      int        // into the ensemble's draws
	Variables *mat.Dense // in levels
	Shocks    *mat.Dense // the declared shocks, in their own units
}

// Simulate computes paths in parallel, and calls visit on each in turn, from the caller's goroutine.
// It holds only a batch of paths at a time; visit may keep them.
func (e *Ensemble) Simulate(ctx context.Context, sc Scenario, visit func(Path) error) error {
	script, err := sc.resolve(e.model())
	if err != nil {
		return err
	}
	cells := sc.Periods * (e.model().Declared + len(e.model().Shocks))
	batch := min(max(1<<20/cells, 1), 1024)
	for first := 0; first < sc.Paths; first += batch {
		paths, err := e.simulateBatch(ctx, script, first, min(batch, sc.Paths-first))
		if err != nil {
			return err
		}
		for _, path := range paths {
			if err := visit(path); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *Ensemble) simulateBatch(ctx context.Context, sc script, first, n int) ([]Path, error) {
	paths := make([]Path, n)
	var draws []int
	for i := range paths {
		paths[i].Draw = sc.drawOf(first+i, len(e.spaces))
		draws = append(draws, paths[i].Draw)
	}
	draws = slices.Compact(draws)
	simulators, err := parallel.Map(ctx, draws, func(d int) (*simulator, error) { return newSimulator(e.posterior, e.spaces[d], sc) })
	if err != nil {
		return nil, err
	}
	return paths, parallel.For(ctx, n, func(i int) error {
		j, _ := slices.BinarySearch(draws, paths[i].Draw)
		variables, shocks := simulators[j].run(parallel.Stream(sc.Seed, first+i))
		paths[i].Variables, paths[i].Shocks = pickColumns(variables, e.variables), shocks
		return nil
	})
}

// simulator runs a scenario at one draw.
type simulator struct {
	script
	space  *posterior.StateSpace
	system *kalman.System
	levels *mat.Dense
	start  endState
	laws   []shockLaw // of each period up to the last given shock, then of all later ones
	gain   *mat.Dense // from the conditions' gaps to the change in the first periods' shocks, end to end
}

// shockLaw is the distribution of one period's shocks: mean + factor times a standard normal vector.
type shockLaw struct {
	mean   []float64
	factor *mat.Dense
}

func newSimulator(p *posterior.Posterior, s *posterior.StateSpace, sc script) (*simulator, error) {
	sim := &simulator{script: sc, space: s, system: structural(s), levels: repeatRow(steadyLevels(s), sc.Periods)}
	if !sc.FromSteadyState {
		smoothed, err := Smooth(p, s)
		if err != nil {
			return nil, err
		}
		sim.start, sim.levels = smoothed.end, baseline(p, s, p.Data().Len(), sc.Periods)
	}
	for t := range reach(sc.shocks) + 1 {
		sim.laws = append(sim.laws, newShockLaw(s.ShockCov, inPeriod(sc.shocks, t)))
	}
	if len(sc.conditions) == 0 {
		return sim, nil
	}
	return sim, sim.setGain()
}

// newShockLaw conditions on the given shocks, by putting them first in a Cholesky factorisation.
func newShockLaw(cov *mat.SymDense, given []pin) shockLaw {
	k := cov.SymmetricDim()
	var fixed []int
	values := make([]float64, k)
	for _, g := range given {
		fixed, values[g.index] = append(fixed, g.index), g.value
	}
	free := slices.DeleteFunc(count(k), func(j int) bool { return slices.Contains(fixed, j) })
	law := shockLaw{mean: values, factor: cholesky(cov, slices.Concat(fixed, free))}
	eta := orthogonalise(law.factor, fixed, values)
	for j := range k {
		explained := law.factor.RawRowView(j)[:len(fixed)]
		if slices.Contains(free, j) {
			law.mean[j] = floats.Dot(explained, eta)
		}
		clear(explained)
	}
	return law
}

func (sim *simulator) law(t int) shockLaw { return sim.laws[min(t, len(sim.laws)-1)] }

// lever returns the directions in which period t's shocks may move to meet the conditions.
func (sim *simulator) lever(t int) *mat.Dense {
	if len(sim.instruments) == 0 {
		return sim.law(t).factor
	}
	k := len(sim.space.Model.Shocks)
	lever := mat.NewDense(k, k, nil)
	if len(inPeriod(sim.conditions, t)) == 0 {
		return lever
	}
	for _, j := range sim.instruments {
		sd := math.Sqrt(sim.space.ShockCov.At(j, j))
		if sd == 0 {
			sd = 1 // A shock that is switched off in estimation can still serve as an instrument.
		}
		lever.Set(j, j, sd)
	}
	for _, given := range inPeriod(sim.shocks, t) {
		lever.Set(given.index, given.index, 0)
	}
	return lever
}

// setGain finds the least move of the levers that closes any gap from the conditions.
func (sim *simulator) setGain() error {
	periods, k, n := reach(sim.conditions), len(sim.space.Model.Shocks), len(sim.conditions)
	responses, levers := make([]*mat.Dense, periods), make([]*mat.Dense, periods)
	impulses(sim.system, periods, func(t int, r *mat.Dense) { responses[t], levers[t] = mat.DenseCopyOf(r), sim.lever(t) })

	effects := mat.NewDense(n, periods*k, nil)
	sizes := make([]float64, n)
	for c, condition := range sim.conditions {
		row := effects.RawRowView(c)
		var noise float64
		for t := range condition.period + 1 {
			response := responses[condition.period-t]
			mat.NewVecDense(k, row[t*k:(t+1)*k]).MulVec(levers[t].T(), response.RowView(condition.index))
			noise = max(noise, rounding*mat.Norm(response, 2)*mat.Norm(levers[t], 2))
		}
		if sizes[c] = floats.Norm(row, 2); sizes[c] <= noise {
			return badinput.Errorf("%s cannot move %s in period %d", sim.means(), sim.space.Model.Variables[condition.index].Name, condition.period+1)
		}
		floats.Scale(1/sizes[c], row)
	}
	var svd mat.SVD
	if !svd.Factorize(effects, mat.SVDThin) || svd.Rank(1e-9) < n {
		return badinput.Errorf("%s cannot meet all %d conditions at once", sim.means(), n)
	}
	var inverse mat.Dense
	svd.SolveTo(&inverse, identity(n), n)
	inverse.Apply(func(_, c int, x float64) float64 { return x / sizes[c] }, &inverse)
	sim.gain = mat.NewDense(periods*k, n, nil)
	for t, lever := range levers {
		sim.gain.Slice(t*k, (t+1)*k, 0, n).(*mat.Dense).Mul(lever, inverse.Slice(t*k, (t+1)*k, 0, n))
	}
	return nil
}

// means names the shocks that may move, for messages.
func (sim *simulator) means() string {
	if len(sim.Instruments) == 0 {
		return "the free shocks"
	}
	return strings.Join(sim.Instruments, ", ")
}

func (sim *simulator) run(r *rand.Rand) (variables, shocks *mat.Dense) {
	k := len(sim.space.Model.Shocks)
	start := sim.start.mean
	if !sim.Expected {
		start = sim.start.draw(r)
	}
	shocks = mat.NewDense(sim.Periods, k, nil)
	z := make([]float64, k)
	for t := range sim.Periods {
		law := sim.law(t)
		shocks.SetRow(t, law.mean)
		if !sim.Expected {
			addProduct(shocks.RawRowView(t), law.factor, fillNormal(r, z))
		}
	}
	if sim.gain != nil {
		periods := reach(sim.conditions)
		free := propagate(sim.system, start, shocks.Slice(0, periods, 0, k).(*mat.Dense))
		gaps := make([]float64, len(sim.conditions))
		for i, c := range sim.conditions {
			gaps[i] = c.value - sim.levels.At(c.period, c.index) - free.At(c.period, c.index)
		}
		addProduct(shocks.RawMatrix().Data[:periods*k], sim.gain, gaps)
	}
	variables = propagate(sim.system, start, shocks)
	variables.Add(variables, sim.levels)
	return variables, shocks
}
