package perturb

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/model"
)

// tables are the rules laid out for simulation: transposed, with a column for each variable that is
// shown, is a state, or enters a probability.
type tables struct {
	variables []int           // by column
	states    []int           // their columns
	drivers   []int           // the columns that the probabilities read
	steady    [][]float64     // of the states, by regime
	first     []linalg.Matrix // by z, with the steady state in the last row
	second    []linalg.Matrix // by the second part's lagged states, then by the distinct products of z
	bounds    []float64       // past which a state has exploded
	kinds     []uint8         // by regime: the same if the endogenous chains' states are
}

func newTables(s *Solution, shown []int, start []float64) *tables {
	t := &tables{variables: slices.Clone(shown), bounds: make([]float64, len(s.States)), kinds: regimeKinds(s.Model)}
	columns := func(variables []int) (list []int) {
		for _, v := range variables {
			if !slices.Contains(t.variables, v) {
				t.variables = append(t.variables, v)
			}
			list = append(list, slices.Index(t.variables, v))
		}
		return list
	}
	t.states, t.drivers = columns(s.States), columns(s.Point.Transitions().Variables())
	ns, nz := len(s.States), len(s.Rules[0].First[0])
	for _, r := range s.Rules {
		first := linalg.New(nz, len(t.variables))
		for column, v := range t.variables {
			for k, c := range r.First[v] {
				first.Set(k, column, c)
			}
			first.Row(nz - 1)[column] += r.SteadyState[v]
		}
		t.first, t.steady = append(t.first, first), append(t.steady, pick(r.SteadyState, s.States))
		if s.Order == 2 {
			t.second = append(t.second, t.secondTable(r, ns, nz))
		}
		for k, v := range s.States {
			size := 1 + math.Abs(first.At(nz-1, t.states[k])) + math.Abs(start[v])
			for shock := range s.Model.Shocks {
				size += math.Abs(r.First[v][ns+shock]) * s.sd(shock)
			}
			t.bounds[k] = max(t.bounds[k], explosion*size)
		}
	}
	return t
}

func (t *tables) secondTable(r Rule, ns, nz int) linalg.Matrix {
	table := linalg.New(ns+nz*(nz+1)/2, len(t.variables))
	for column, v := range t.variables {
		values := slices.Clone(r.First[v][:ns])
		for k := range nz {
			values = append(values, r.Second[v][k*nz+k:(k+1)*nz]...)
			values[len(values)-(nz-k)] /= 2
		}
		for row, c := range values {
			table.Set(row, column, c)
		}
	}
	return table
}

// walker is a path at one period.
type walker struct {
	*tables
	solution *Solution
	regime   int
	y        []float64     // by column
	y1, y2   linalg.Matrix // its parts of first and second order, as rows
	z, terms linalg.Matrix
	odds     []float64
	watch    watch

	transitions *model.Transitions // nil if the probabilities are constant
	levels      []float64          // by variable, for them
}

func (r *Simulator) newWalker(path int) *walker {
	t, s := r.tables, r.solution
	w := &walker{
		tables: t, solution: s, regime: r.plan.Regime, watch: watch{path: path},
		y1: linalg.New(1, len(t.variables)), z: linalg.New(1, t.first[0].Rows),
	}
	w.y = w.y1.Row(0)
	copy(w.y, pick(r.plan.Levels, t.variables))
	w.z.Set(0, w.z.Cols-1, 1)
	if t.second != nil {
		w.y, w.y2, w.terms = slices.Clone(w.y), linalg.New(1, len(t.variables)), linalg.New(1, t.second[0].Rows)
	}
	if t.drivers != nil {
		w.transitions, w.levels = s.Point.NewTransitions(), make([]float64, len(s.Model.Variables))
	}
	return w
}

// moveTo puts w where another walker of the same simulator is.
func (w *walker) moveTo(other *walker) {
	w.regime, w.watch = other.regime, other.watch
	w.y1.Copy(&other.y1)
	w.y2.Copy(&other.y2)
	copy(w.y, other.y)
}

// step takes the path one period on, and reports false if it explodes there.
func (w *walker) step(shocks []float64, u float64) (ok bool, err error) {
	before := w.regime
	if w.transitions == nil {
		w.odds = w.solution.Point.Transition[before*len(w.first):][:len(w.first)]
	} else {
		for _, column := range w.drivers {
			w.levels[w.variables[column]] = w.y[column]
		}
		if w.odds, err = w.transitions.From(before, w.levels); err != nil {
			return false, w.failed(err)
		}
	}
	for j, p := range w.odds {
		if p > 0 { // What rounding leaves over goes to the last regime that is possible.
			if w.regime, u = j, u-p; u < 0 {
				break
			}
		}
	}
	z, y1, steady := w.z.Row(0), w.y1.Row(0), w.steady[w.regime]
	lagged, bounds, columns := z[:len(steady)], w.bounds[:len(steady)], w.states[:len(steady)]
	for k, level := range steady {
		d := y1[columns[k]] - level
		if lagged[k] = d; !(d <= bounds[k] && -d <= bounds[k]) {
			w.watch.explode()
			return false, nil
		}
	}
	copy(z[len(steady):], shocks)
	w.y1.Mul(&w.z, &w.first[w.regime])
	if w.second != nil {
		w.addSecond(before)
	}
	if w.watch.time++; w.transitions != nil {
		w.watch.see(w.regime, w.kinds)
	}
	return true, nil
}

// addSecond prunes, as Kim, Kim, Schaumburg and Sims (2008) do: y2 = T_i y2(-1) + X_i (z ⊗ z)/2, for the z
// of the first-order path. Without the gap term y2 takes the jump between steady states too, as in RISE,
// although y1 has it already.
func (w *walker) addSecond(before int) {
	terms, z, y2 := w.terms.Row(0), w.z.Row(0), w.y2.Row(0)
	for k, column := range w.states {
		if terms[k] = y2[column]; before != w.regime && w.solution.Model.Options.NoGap {
			terms[k] += w.steady[before][k] - w.steady[w.regime][k]
		}
	}
	terms = terms[len(w.states):]
	for k, a := range z {
		products := terms[:len(z)-k]
		for l, b := range z[k:] {
			products[l] = a * b
		}
		terms = terms[len(products):]
	}
	w.y2.Mul(&w.terms, &w.second[w.regime])
	for column, v := range w.y1.Row(0) {
		w.y[column] = v + y2[column]
	}
}
