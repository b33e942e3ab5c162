package maya

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

const (
	ownMode      = "It is at his posterior mode, which he does not print; ours is at our own."
	otherEconomy = ownMode + " Nor do his Tables 3 and 4 seem to come from his printed equations."
)

// scoreAtMode does Tables 2 to 4.
func scoreAtMode(s *study.Sheet, run *runs.Run) error {
	p, err := run.Posterior()
	if err != nil {
		return err
	}
	solved, err := p.StateSpace(run.Manifest.Mode.Point)
	if err != nil {
		return err
	}
	return errors.Join(weights(s, solved), variance(s, solved), moments(s, solved, analysis.DataMoments(p.Data(), 0)))
}

func position(symbols []model.Symbol, name string) int {
	return slices.IndexFunc(symbols, func(s model.Symbol) bool { return s.Name == name })
}

func ordering(shocks []string) (order analysis.Ordering) {
	for _, name := range shocks {
		order = append(order, analysis.Shock{Name: name})
	}
	return order
}

func weights(s *study.Sheet, solved *posterior.StateSpace) error {
	shocks := []string{"e_ss", "e_spi", "e_i"}
	factor, err := ordering(shocks).Weights(solved)
	if err != nil {
		return err
	}
	s.Show(s.Compare(study.Block{
		Exhibit: "Table 2", Title: "Weights of the orthogonal policy shocks", Rows: shocks, Columns: shocks,
		Notes: []string{"The rows are his surplus-neutral fiscal, non-Ricardian fiscal and monetary shocks."},
	}, func(i, j int) study.Value {
		return study.Value{Ours: factor.At(position(solved.Model.Shocks, shocks[j]), i), Why: ownMode}
	}))
	return nil
}

func variance(s *study.Sheet, solved *posterior.StateSpace) error {
	variables, horizons := []string{"pi", "sp", "d", "y", "c"}, []int{5, 500}
	shocks := []string{"e_ss", "e_spi", "e_a", "e_p", "e_i", "e_istar"}
	shares, err := analysis.VarianceShares(solved, ordering(shocks), horizons)
	if err != nil {
		return err
	}
	for h, horizon := range horizons {
		s.Show(s.Compare(study.Block{
			Exhibit: "Table 3", Prefix: fmt.Sprint("horizon ", horizon), Rows: variables, Columns: shocks,
			Title: fmt.Sprintf("Shares of the forecast error's variance at horizon %d, in percent", horizon),
		}, func(i, j int) study.Value {
			return study.Value{Ours: shares[position(solved.Model.Variables, variables[i])].At(h, j), Why: otherEconomy}
		}))
	}
	return nil
}

func moments(s *study.Sheet, solved *posterior.StateSpace, data *analysis.Moments) error {
	implied, err := analysis.ObservedMoments(solved, 0)
	if err != nil {
		return err
	}
	rows := []string{"std y", "std c", "std pi", "std sp", "std i", "cor y sp", "cor y pi", "cor pi sp", "cor pi i"}
	s.Show(s.Compare(study.Block{
		Exhibit: "Table 4", Title: "Standard deviations and correlations", Rows: rows, Columns: []string{"data", "model"},
		Notes: []string{"He prints the correlations in percent."},
	}, func(i, j int) study.Value {
		m, why := []*analysis.Moments{data, implied}[j], []string{ownData, otherEconomy}[j]
		words := strings.Fields(rows[i])
		first := slices.Index(m.Names, words[1])
		if words[0] == "std" {
			return study.Value{Ours: m.Std[first], Why: why}
		}
		return study.Value{Ours: m.Correlation.At(first, slices.Index(m.Names, words[2])), Why: why}
	}))
	return nil
}
