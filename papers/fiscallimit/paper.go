// Package fiscallimit runs the fiscal-limit exercises of the two papers and presents them, with the
// published values beside ours.
package fiscallimit

import (
	"context"
	"slices"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
)

// Paper is a calibration with its published results and exhibits.
type Paper struct {
	Name       string
	Parameters fiscal.Parameters

	citation  string
	published Published
	estimated []string // the parameters that a run supplies
	exhibits  func(context.Context, *study) error
}

// Published is a paper's baseline. What it does not print is zero.
type Published struct {
	Source string  `json:"source"`
	Mean   float64 `json:"mean,omitempty"`
	Median float64 `json:"median"`
	SD     float64 `json:"sd,omitempty"`
}

func papers() []Paper {
	return []Paper{{
		Name: "amaral", citation: "Amaral (2021)", Parameters: fiscal.Amaral(), exhibits: amaralExhibits,
		// His table has one column for "mean/median".
		published: Published{"Amaral (2021), Table 5", amaralBaseline.median, amaralBaseline.median, amaralBaseline.sd},
		estimated: slices.DeleteFunc(fiscal.Names(), func(name string) bool { return name == "delta" }),
	}, {
		Name: "mendonca", citation: "Mendonça (2022)", Parameters: fiscal.Mendonca(), exhibits: mendoncaExhibits,
		published: Published{Source: "Mendonça (2022), Table 3.1", Median: mendoncaBaseline},
		// These are the ones that she takes from Amaral's estimation.
		estimated: []string{"rho_a", "rho_gg", "rho_gy", "sigma_a", "sigma_g"},
	}}
}

// Names lists the papers.
func Names() (names []string) {
	for _, p := range papers() {
		names = append(names, p.Name)
	}
	return names
}

// Lookup returns the paper of that name.
func Lookup(name string) (Paper, error) {
	at := slices.Index(Names(), name)
	if at < 0 {
		return Paper{}, badinput.Errorf("the calibration is amaral or mendonca, not %q%s", name, suggest.Hint(name, Names()))
	}
	return papers()[at], nil
}
