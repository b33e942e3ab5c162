// Package mendonca reproduces Mendonça (2022), "Fiscal Risk in an Emerging Open Economy: the Brazilian
// case": the foreign VAR, the fiscal limits, and the regime-switching model of models/mendonca.mod.
package mendonca

import (
	_ "embed"

	"github.com/lastro/lastro/papers/internal/study"
)

const (
	name      = "mendonca"
	citation  = "Mendonça (2022)"
	modelFile = "models/mendonca.mod"
)

var (
	//go:embed published.csv
	published string
	printed   = study.Lookup(published)
)

// Paper returns the reproduction.
func Paper() study.Paper {
	return study.Paper{
		Name: name, Citation: citation, Title: "Fiscal Risk in an Emerging Open Economy: the Brazilian Case", Published: published,
		Sections: []study.Section{
			{Title: "Public accounts", Run: publicAccounts},
			{Title: "The foreign block", Run: foreignBlock},
			{Title: "Fiscal limits", Scores: []string{"Table 3.1", "Section 5.2"}, Run: limits},
			{Title: "Policy rules under fiscal risk", Scores: []string{"Section 5.1"}, Run: simulations},
		},
	}
}
