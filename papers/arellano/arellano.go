// Package arellano reproduces Arellano, Bai and Mihalache (2020), the NK-Default model.
//
// The printed parameters, case A, are what is scored. They do not give the printed spreads, so each
// exhibit also shows case B, a sensitivity case of ours.
package arellano

import (
	_ "embed"
	"strconv"
	"strings"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/sovereign/calibrate"
)

//go:embed published.csv
var published string

// Paper returns the paper's sections, for one reproduction.
func Paper() study.Paper {
	b := new(brazil)
	return study.Paper{
		Name: "arellano", Citation: "Arellano, Bai and Mihalache (2020)", Published: published,
		Title: "Monetary Policy and Sovereign Risk in Emerging Economies (NK-Default)",
		Sections: []study.Section{
			{Title: "The data", Scores: []string{"Table 1"}, Run: b.read},
			{Title: "Parameters and solutions", Run: parameters},
			{Title: "Moments", Scores: []string{"Table 3", "Table 4"}, Run: b.moments},
			{Title: "Policy rules", Scores: []string{"Figure 4"}, Run: policyRules},
			{Title: "Impulse responses", Scores: []string{"Figure 5"}, Run: responses},
			{Title: "Brazil's recession", Scores: []string{"Figure 7", "Figure 8"}, Run: b.event},
			{Title: "Extensions and welfare", Scores: []string{"Table 5", "Table 6"}, Run: extensions},
			{Title: "No default, solved globally", Scores: []string{"Table 7"}, Run: globalReference},
			{Title: "Taste shocks", Run: tasteShocks},
		},
	}
}

// Targets are the moments of Brazil that section 5.2 matches: Table 3's data column.
func Targets() (targets []calibrate.Target) {
	for line := range strings.Lines(published) {
		if rest, found := strings.CutPrefix(strings.TrimSpace(line), "Table 3,data "); found {
			name, text, _ := strings.Cut(rest, ",")
			value, _ := strconv.ParseFloat(text, 64) // A reproduction checks the file.
			targets = append(targets, calibrate.Target{Name: name, Value: value})
		}
	}
	return targets
}

// Matched are the parameters that section 5.2 chooses to meet the Targets.
func Matched() []string {
	return []string{"beta", "beta_g", "pi_bar", "alpha_p", "sigma_z", "lambda0", "lambda1", "taste_default"}
}
