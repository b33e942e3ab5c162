package amaral

import (
	"fmt"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/perturb"
)

// The quarters in a path. The first two are the paper's. It takes longRun for figures too, which need less.
const longRun, gridRun, figureRun = 300_000, 30_000, 100_000

// economy is amaral_switching.mod under a policy rule, at one of the paper's labels for default risk.
func economy(rule, risk, order int, defines ...string) ergodic.Economy {
	return ergodic.Economy{
		File: "models/amaral_switching.mod", Options: perturb.Options{Order: order},
		Defines: append([]string{fmt.Sprint("rule=", rule), fmt.Sprint("risk=", risk)}, defines...),
	}
}

// annual compounds a gross quarterly rate before any averaging, as the paper does.
func annual(title, name string) ergodic.Measure {
	return ergodic.Of(title, name, func(gross float64) float64 { return 100 * (gross*gross*gross*gross - 1) })
}

var (
	policyRate = annual("Policy rate, % a year", "R")
	realRate   = annual("Real rate, % a year", "RP")
	inflation  = annual("Inflation, % a year", "Pi")

	// rates are the measures of Tables 8 to 13, and rateNames their names in the scorecard.
	rates     = []ergodic.Measure{policyRate, realRate, inflation}
	rateNames = []string{"i", "r", "pi"}

	welfare = []ergodic.Measure{
		ergodic.Scaled("Aggregate welfare", "V", 1), ergodic.Scaled("Ricardian welfare", "VR", 1), ergodic.Scaled("Non-Ricardian welfare", "VNR", 1),
	}
)

// axis has n values, from first/unit in steps of step/unit. Whole numbers keep each value the nearest to its decimal.
func axis(name string, first, step, n int, unit float64) perturb.Axis {
	a := perturb.Axis{Name: name}
	for i := range n {
		a.Values = append(a.Values, float64(first+i*step)/unit)
	}
	return a
}

func labels(a perturb.Axis) (names []string) {
	for _, v := range a.Values {
		names = append(names, fmt.Sprintf("%s=%v", a.Name, v))
	}
	return names
}
