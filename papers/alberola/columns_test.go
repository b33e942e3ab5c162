package alberola

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/internal/studytest"
)

// simulatedEvents are 90 made-up meetings, the first of them the extraordinary one. The middle third is non-Ricardian.
func simulatedEvents() *data.Table {
	names, r := slices.Concat([]string{"de", "shock", "nonricardian", "swap360"}, controls), rand.New(rand.NewPCG(1, 2))
	var days []data.Period
	columns := make([][]float64, len(names))
	for i := range 90 {
		days = append(days, extraordinary.Add(45*i))
		shock, regime := 0.4*r.NormFloat64(), float64(i/30%2)
		de := (2*regime-1)*(0.1+0.8*shock) + 0.2*r.NormFloat64()
		for j, v := range []float64{de, shock, regime, shock + r.NormFloat64(), r.NormFloat64(), r.NormFloat64(), r.NormFloat64()} {
			columns[j] = append(columns[j], v)
		}
	}
	return must(data.NewEvents(days, names, columns))
}

// Without controls, the columns by regime are two separate lines, which gonum fits.
func TestScorecardOfSimulatedEvents(t *testing.T) {
	events, paper := sample{Table: simulatedEvents()}, Paper()
	paper.Published = strings.Join(slices.DeleteFunc(strings.Split(paper.Published, "\n"), func(line string) bool {
		return line != "" && !slices.ContainsFunc([]string{"#", "exhibit", "Table 2", "Table 7", "Table 8"}, func(p string) bool { return strings.HasPrefix(line, p) })
	}), "\n")
	paper.Sections = []study.Section{{Title: "Simulated", Run: func(ctx context.Context, s *study.Sheet) error {
		(&exhibit{inPaper: "Table 7", name: "switching"}).scoreRegimes(s, events, must(findRegimes(ctx, events.Table, 1)), "Figure 7")
		s.Show(surprisesFigure("surprises", "Figure 2", "points", events))
		if err := (&exhibit{inPaper: "Table 8", name: "path"}).scoreLeastSquares(s, events, pathColumns); err != nil {
			return err
		}
		return (&exhibit{inPaper: "Table 2", name: "ordinary"}).scoreLeastSquares(s, events, fourColumns(true))
	}}}
	result := studytest.Run(t, paper, "")
	de, _ := events.Column("de")
	shock, _ := events.Column("shock")
	inN, _ := events.Column("nonricardian")
	inR := make([]float64, len(inN))
	for i := 1; i < len(inR); i++ {
		inR[i] = 1 - inN[i]
	}
	for regime, weights := range map[string][]float64{"R": inR, "N": inN} {
		constant, slope := stat.LinearRegression(shock, de, weights, false)
		near(t, "the constant in "+regime, studytest.Row(t, result, "Table 2", "(3) const_"+regime).Ours, constant, 1e-12)
		near(t, "the slope in "+regime, studytest.Row(t, result, "Table 2", "(3) shock_"+regime).Ours, slope, 1e-12)
	}
	near(t, "the slope in state 2", studytest.Row(t, result, "Table 7", "(2) shock_2").Ours, 0.8, 0.3)
	if i := slices.IndexFunc(result.Rows, func(r study.Row) bool { return math.IsNaN(r.Ours) }); i >= 0 {
		t.Errorf("no number for %+v", result.Rows[i])
	}
}
