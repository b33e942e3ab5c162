// Package alberola reproduces Alberola, Cantú, Cavallino and Mirkov (2021): a surprise rise of the Selic
// strengthens the real when public debt is believed to be backed, and weakens it when not.
//
// The event samples are jobs of pipeline.toml, the regressions are package regress's, and the model is in internal/theory.
package alberola

import (
	_ "embed"

	"github.com/lastro/lastro/papers/internal/study"
)

//go:embed published.csv
var published string

// Paper returns the paper's exhibits and printed values.
func Paper() study.Paper {
	return study.Paper{
		Name: "alberola", Citation: "Alberola et al. (2021)", Title: "Fiscal regimes and the exchange rate", Published: published,
		Sections: []study.Section{
			{Title: "Monetary surprises", Scores: []string{"Section 2", "Table 1", "Table 2"}, Run: monetarySurprises},
			{Title: "Regimes found in the data", Scores: []string{"Table 3"}, Run: monetaryRegimes},
			{Title: "The same with priors", Run: bayesian},
			{Title: "Fiscal surprises", Scores: []string{"Section 2", "Table 3", "Table 4"}, Run: fiscalSurprises},
			{Title: "Surprises in the 30-day swap", Scores: []string{"Table 5", "Table 6", "Table 7"}, Run: swapSurprises},
			{Title: "Surprises in the path of rates", Scores: []string{"Table 8"}, Run: pathSurprises},
			{Title: "Brazil's fiscal record", Run: fiscalRecord},
			{Title: "The model", Run: showModel},
		},
	}
}
