// Package amaral reproduces Amaral (2021), "An Unpleasant Coincidence for Monetary Policy: Risky Assets
// and Fiscal Limits": the estimation, the fiscal limits, and the regime-switching model of
// models/amaral_switching.mod.
package amaral

import (
	_ "embed"
	"fmt"

	"github.com/lastro/lastro/papers/internal/study"
)

const citation = "Amaral (2021)"

var (
	//go:embed published.csv
	published string
	printed   = study.Lookup(published)
)

// Paper returns the reproduction.
func Paper() study.Paper {
	return study.Paper{
		Name: job.Name, Citation: citation, Title: "An Unpleasant Coincidence for Monetary Policy: Risky Assets and Fiscal Limits",
		Published: published + job.Published(),
		Sections: []study.Section{
			{Title: "Estimation", Scores: []string{"Table 4", "Table 17"}, Run: estimate},
			{Title: "Fiscal limits", Scores: []string{"Table 5"}, Run: limits},
			{Title: "The approximation", Run: conventions},
			{Title: "Targeting", Scores: []string{"Figure 2"}, Run: targeting},
			{Title: "Distributions", Run: distributions},
			{Title: "Bias", Scores: tables(6, 7), Run: bias},
			{Title: "Smoothing", Scores: tables(8, 13), Run: smoothing},
			{Title: "Welfare", Run: welfareDensities},
			{Title: "The best rule", Scores: append(tables(14, 16), tables(18, 23)...), Run: welfareGrids},
			{Title: "Stability", Run: stability},
			{Title: "Responses", Run: responses},
			{Title: "Inflation and risk", Run: correlations},
		},
	}
}

func tables(first, last int) (names []string) {
	for n := first; n <= last; n++ {
		names = append(names, fmt.Sprint("Table ", n))
	}
	return names
}
