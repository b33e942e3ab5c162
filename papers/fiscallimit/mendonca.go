package fiscallimit

import (
	"context"
	"math"
	"slices"

	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

const mendoncaBaseline = 123.5

// levels are the columns of her Table 3.1, as nodes away from the steady state. She does not print
// them; her medium case lies about a fifth of the way to her low one in each row.
var levels = [4]struct {
	name  string
	color chart.Color
	node  int
}{
	{"Low", chart.Blue, -gridPoints / 2}, {"Medium", chart.Green, -1},
	{"Steady state", chart.Black, 0}, {"High", chart.Orange, gridPoints / 2},
}

// table31 holds its rows: which states move, and the median at each level.
var table31 = []struct {
	name    string
	a, g    int
	medians [len(levels)]float64
}{
	{"Productivity and spending", 1, 1, [...]float64{102, 119, mendoncaBaseline, 149}},
	{"Spending", 0, 1, [...]float64{131, 125, mendoncaBaseline, 115.83}},
	{"Productivity", 1, 0, [...]float64{95.5, 117, mendoncaBaseline, 157}},
}

func mendoncaExhibits(_ context.Context, s *study) error {
	s.figures["figure_3_1"] = lafferFigure("Laffer curves", chart.Math(`\varphi`, "phi"), chart.Math(`\varphi_{N}`, "phi_N"))
	s.figures["logistic_fit"] = s.fitFigure("Fit of the logistic approximation")

	table := &reports.Table{
		Title: "Median fiscal limit by state, in % of annual GDP (Mendonça's Table 3.1)",
		Columns: slices.Concat(
			reports.Columns("", "State", "Level"), reports.Columns("% from steady state", "A", "G"),
			reports.Columns("Median", "Ours", "Published", "Difference"), reports.Columns("", "Undefined paths")),
	}
	figure := chart.Figure{Title: "Distribution of the fiscal limit by state", Columns: 3}
	var distances gaps
	for _, row := range table31 {
		var scenarios []scenario
		for k, level := range levels {
			i, j := gridPoints/2+row.a*level.node, gridPoints/2+row.g*level.node
			d, published := s.grid.Limits[i][j], row.medians[k]
			table.Rows = append(table.Rows, slices.Concat([]reports.Cell{
				reports.Text(row.name), reports.Text(level.name),
				reports.Number(100*math.Expm1(s.grid.A[i]), 2), reports.Number(100*math.Expm1(s.grid.G[j]), 2),
			}, beside(d.Median(), published), []reports.Cell{count(d.Undefined)}))
			distances.add(row.name+": "+level.name, d.Median(), published)
			scenarios = append(scenarios, scenario{level.name, level.color, d, published})
		}
		figure.Panels = append(figure.Panels, cumulativePanel(row.name, scenarios))
	}
	table.Notes = []string{distances.String(), "She does not print the states behind her low, medium and high. " +
		"Ours are the ends of a Tauchen grid of three standard deviations, and the node below the steady state."}
	s.tables["table_3_1"], s.figures["figure_3_2"] = table, figure
	return nil
}
