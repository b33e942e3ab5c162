package analysis

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
)

// Scenario says which paths to simulate. Every shock comes as a surprise, given ones too.
type Scenario struct {
	Periods int
	Paths   int // spread evenly over the draws
	Seed    uint64

	// FromSteadyState starts the paths there, with every variable around its steady state. Otherwise
	// they continue the sample, from a draw of its last period's states.
	FromSteadyState bool
	// Expected replaces each random shock and the starting state by its expectation, so that paths
	// differ by their parameters alone.
	Expected bool

	// Shocks fixes shocks, in their own units. The others are drawn given these.
	Shocks []Given
	// Conditions fixes the levels of variables. The shocks that are not fixed are then drawn given
	// that the conditions hold (Waggoner and Zha, 1999).
	Conditions []Given
	// Instruments, when not empty, are the only shocks that move to meet the conditions: in the
	// periods that have one, and by as few standard deviations as possible.
	Instruments []string
}

// drawOf spreads the paths evenly over the draws.
func (sc Scenario) drawOf(path, draws int) int {
	return int(int64(path) * int64(draws) / int64(sc.Paths))
}

// Given holds the values of a shock or variable from the first period on. NaN leaves a period free.
type Given struct {
	Name   string
	Values []float64
}

// maxCells bounds the values in one path, and the size of the system that conditions set up.
const maxCells = 1 << 24

// pin is one given value.
type pin struct {
	period, index int
	value         float64
}

// script is a Scenario with its names resolved.
type script struct {
	Scenario
	shocks, conditions []pin
	instruments        []int
}

func (sc Scenario) resolve(m *model.Model) (out script, err error) {
	out.Scenario = sc
	switch limit := maxCells / (m.Declared + len(m.Shocks)); {
	case len(m.Shocks) == 0:
		return out, badinput.Errorf("the model has no shocks to simulate")
	case sc.Periods < 1 || sc.Periods > limit:
		return out, badinput.Errorf("the number of periods must be from 1 to %d, not %d", limit, sc.Periods)
	case sc.Paths < 1 || sc.Paths > math.MaxInt32:
		return out, badinput.Errorf("the number of paths must be from 1 to %d, not %d", math.MaxInt32, sc.Paths)
	}
	if out.shocks, err = sc.pins(sc.Shocks, m.Shocks, "shock"); err != nil {
		return out, err
	}
	if out.conditions, err = sc.pins(sc.Conditions, m.Variables[:m.Declared], "variable"); err != nil {
		return out, err
	}
	if len(out.conditions)*reach(out.conditions)*len(m.Shocks) > maxCells {
		return out, badinput.Errorf("%d conditions over %d periods are too many", len(out.conditions), reach(out.conditions))
	}
	if len(sc.Instruments) > 0 && len(out.conditions) == 0 {
		return out, badinput.Errorf("shocks are named to meet a condition, but there is no condition")
	}
	for _, name := range sc.Instruments {
		j, err := find(m.Shocks, "shock", name)
		if err != nil {
			return out, err
		}
		out.instruments = append(out.instruments, j)
	}
	return out, nil
}

func (sc Scenario) pins(given []Given, symbols []model.Symbol, kind string) ([]pin, error) {
	var pins []pin
	for n, g := range given {
		i, err := find(symbols, kind, g.Name)
		switch {
		case err != nil:
			return nil, err
		case slices.ContainsFunc(given[:n], func(earlier Given) bool { return earlier.Name == g.Name }):
			return nil, badinput.Errorf("%s %s is given twice", kind, g.Name)
		case len(g.Values) > sc.Periods:
			return nil, badinput.Errorf("%s %s has %d values for %d periods", kind, g.Name, len(g.Values), sc.Periods)
		}
		for t, v := range g.Values {
			if math.IsInf(v, 0) {
				return nil, badinput.Errorf("%s %s is infinite in period %d", kind, g.Name, t+1)
			}
			if !math.IsNaN(v) {
				pins = append(pins, pin{period: t, index: i, value: v})
			}
		}
	}
	return pins, nil
}

// reach returns the number of periods up to the last pin.
func reach(pins []pin) int {
	periods := 0
	for _, p := range pins {
		periods = max(periods, p.period+1)
	}
	return periods
}

func inPeriod(pins []pin, t int) []pin {
	return slices.DeleteFunc(slices.Clone(pins), func(p pin) bool { return p.period != t })
}
