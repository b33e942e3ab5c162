package calibrate

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/sovereign"
)

// An axis moves a parameter from a value by x. It keeps within the parameter's range, and a unit of x
// is a large move but not a wild one.
type axis func(from, x float64) float64

func linear(unit float64) axis { return func(from, x float64) float64 { return from + unit*x } }

// above scales the distance from a floor.
func above(floor float64) axis {
	return func(from, x float64) float64 { return from + (from-floor)*math.Expm1(x/2) }
}

// odds scales a fraction's odds.
func odds(from, x float64) float64 {
	growth := math.Expm1(x / 2)
	return from + from*(1-from)*growth/(1+from*growth)
}

var known = map[string]axis{
	"zeta": above(0), "rho": above(1), "theta": odds, "eta": above(1), "phi": above(0), "beta": odds,
	"pi_bar": linear(0.005), "alpha_p": above(1), "alpha_y": linear(0.5), "gamma": above(0),
	"r": linear(0.005), "delta": odds, "iota": odds, "beta_g": odds, "rho_z": odds, "sigma_z": above(0),
	"lambda0": linear(0.005), "lambda1": linear(0.005),
	"taste_default": func(from, x float64) float64 { return from * math.Exp(x) },
}

// axes are the coordinates of a search, whose origin is the start.
type axes struct {
	start sovereign.Parameters
	free  []string
}

func newAxes(start sovereign.Parameters, free []string) (axes, error) {
	for i, name := range free {
		_, used := start.Get(name)
		switch names := slices.Sorted(maps.Keys(known)); {
		case known[name] == nil:
			return axes{}, fmt.Errorf("%q is not among the parameters that can be calibrated: %s%s", name, strings.Join(names, ", "), suggest.Hint(name, names))
		case !used:
			return axes{}, fmt.Errorf("this economy has no %s to calibrate", name)
		case slices.Contains(free[:i], name):
			return axes{}, fmt.Errorf("%s is freed twice", name)
		}
	}
	return axes{start, free}, nil
}

// at returns the parameters at a point, or why they are impossible.
func (a axes) at(x []float64) (sovereign.Parameters, error) {
	p := a.start
	for j, name := range a.free {
		from, _ := p.Get(name)
		move := known[name]
		// The penalty's level, λ0 + λ1, matters far more than its slope, so each has an axis of its own.
		if name == "lambda1" && slices.Contains(a.free, "lambda0") {
			move = linear(0.1)
			p.Lambda0 -= move(0, x[j])
		}
		if err := p.Set(name, move(from, x[j])); err != nil {
			return p, err
		}
	}
	return p, p.Check()
}
