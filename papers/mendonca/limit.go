package mendonca

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/papers/fiscallimit"
	"github.com/lastro/lastro/papers/internal/limitview"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

const middle = limitview.GridPoints / 2

// levels are the columns of her Table 3.1, as nodes away from the steady state. She does not print them.
var levels = []struct {
	name  string
	color chart.Color
	node  int
}{{"Low", chart.Blue, -middle}, {"Medium", chart.Green, -1}, {"Steady state", chart.Black, 0}, {"High", chart.Orange, middle}}

// moves are its rows: which states leave the steady state.
var moves = []struct {
	key, name string
	a, g      int
}{{"both", "Productivity and spending", 1, 1}, {"spending", "Spending", 0, 1}, {"productivity", "Productivity", 1, 0}}

func node(row, column int) (a, g int) {
	return middle + moves[row].a*levels[column].node, middle + moves[row].g*levels[column].node
}

func table31(calibration string) study.Block {
	b := study.Block{
		Exhibit: "Table 3.1", Prefix: calibration + " calibration:",
		Title: "The fiscal limit by state under the " + calibration + " calibration, in % of annual GDP",
	}
	for _, m := range moves {
		b.Rows = append(b.Rows, m.key)
	}
	for _, l := range levels {
		b.Columns = append(b.Columns, strings.ToLower(l.name))
	}
	return b
}

func printedLimit(row, column int) float64 {
	return printed("Table 3.1", table31("printed").Cell(row, column))
}

// FiscalLimit returns her printed calibration of the fiscal limit, with its exhibits.
func FiscalLimit() fiscallimit.Paper {
	return fiscallimit.Paper{
		Name: name, Citation: citation, Parameters: fiscal.Mendonca(),
		Published: fiscallimit.Published{Source: citation + ", Table 3.1", Median: printed("Table 3.1", "printed calibration: both steady state")},
		// These are the ones that she takes from Amaral's estimation.
		Estimated: []string{"rho_a", "rho_gg", "rho_gy", "sigma_a", "sigma_g"},
		Exhibits: func(_ context.Context, g *fiscal.Grid, rule *fiscal.Rule, _ fiscal.Settings) ([]reports.Exhibit, error) {
			return []reports.Exhibit{
				lafferFigure(), stateFigure(g), {Name: "logistic_fit", Figure: limitview.Fit(g, rule)}, {Name: "table_3_1", Table: stateTable(g)},
			}, nil
		},
	}
}

// programCalibration is the one behind the grid that her program saved (github.com/maperrupato/MastersThesis).
func programCalibration() (fiscal.Parameters, error) {
	return fiscal.Mendonca().With([]fiscal.Change{
		{Name: "rho_a", Value: 0.9332}, {Name: "rho_gg", Value: 0.7949}, {Name: "rho_gy", Value: 0.132}, {Name: "sigma_a", Value: 0.0046},
		{Name: "sigma", Value: 2.132},
		// It leaves phi_N, which is 5.481 there, out of marginal utility. This pair does that and keeps output as it is.
		{Name: "eta", Value: 1}, {Name: "theta", Value: 1 / (1 - 1/5.481)},
		// Its closing transfer is computed at zero inflation, and has the sign reversed.
		{Name: "taubar", Value: 0.391}, {Name: "Tls", Value: 0.00054},
	}...)
}

func limits(ctx context.Context, s *study.Sheet) error {
	s.Find(reports.Finding{
		Level: reports.Warning, Heading: "Table 3.1 was not made with the calibration that she prints",
		Text: "Her program has a risk aversion of 2.132 and not 1, Amaral's unrounded shock processes and tax rate, no disutility weight in " +
			"marginal utility, and a closing transfer of the opposite sign. One choice is inferred: her posted file puts the haircut in that " +
			"transfer, and her saved grid does not.",
		Advice: "The scorecard has the table twice, once under each calibration.",
	})
	s.Say("Her median is the mean of a normal approximation, so ours is the mean. Low, medium and high are nodes 1, 5 and 11 of an 11 by 11 grid.")
	program, err := programCalibration()
	if err != nil {
		return err
	}
	settings := fiscal.PaperSettings()
	if settings.Paths /= 5; s.Quick { // The whole grid is simulated, at a fifth of her paths.
		settings.Paths = 1500
	}
	step := s.Stage("fiscal limits", 2)
	var grid *fiscal.Grid
	for _, c := range []struct {
		name, why  string
		parameters fiscal.Parameters
	}{{"printed", "Her program did not use the calibration that she prints.", fiscal.Mendonca()}, {"program", "", program}} {
		if grid, err = fiscal.SimulateGrid(ctx, c.parameters, limitview.GridPoints, settings); err != nil {
			return err
		}
		step()
		block := table31(c.name)
		block.Notes = []string{fmt.Sprintf("From %d paths at each node. The rows say which states move.", settings.Paths)}
		s.Show(s.Compare(block, func(row, column int) study.Value {
			a, g := node(row, column)
			d := grid.Limits[a][g]
			return study.Value{Ours: d.Mean, Error: d.SD / math.Sqrt(float64(d.Paths-d.Undefined)), Why: c.why}
		}))
	}
	byState := stateFigure(grid)
	byState.Notes = []string{"Under her program's calibration."}
	s.Show(lafferFigure(), byState)
	return markDebts(ctx, s, grid.Centre())
}

func lafferFigure() reports.Exhibit {
	return study.Figure("Figure 3.1", limitview.Laffer(chart.Math(`\varphi`, "phi"), chart.Math(`\varphi_{N}`, "phi_N")),
		"She does not print her cases. These are Amaral's.")
}

func stateFigure(g *fiscal.Grid) reports.Exhibit {
	f := &chart.Figure{Title: "Distribution of the fiscal limit by state", Columns: 3}
	for row, move := range moves {
		var scenarios []limitview.Scenario
		for column, level := range levels {
			i, j := node(row, column)
			scenarios = append(scenarios, limitview.Scenario{Name: level.name, Color: level.color, Limit: g.Limits[i][j], Published: printedLimit(row, column)})
		}
		f.Panels = append(f.Panels, limitview.CumulativePanel(move.name, scenarios))
	}
	return study.Figure("Figure 3.2", f)
}

// stateTable is Table 3.1 at any calibration, where the printed values are a yardstick and get no verdict.
func stateTable(g *fiscal.Grid) *reports.Table {
	t := &reports.Table{
		Title: "Median fiscal limit by state, in % of annual GDP (Mendonça's Table 3.1)",
		Columns: slices.Concat(
			reports.Columns("", "State", "Level"), reports.Columns("% from steady state", "A", "G"),
			reports.Columns("Median", "Ours", "Published", "Difference"), reports.Columns("", "Undefined paths")),
	}
	var gaps limitview.Gaps
	for row, move := range moves {
		for column, level := range levels {
			i, j := node(row, column)
			d, published := g.Limits[i][j], printedLimit(row, column)
			t.Rows = append(t.Rows, slices.Concat([]reports.Cell{
				reports.Text(move.name), reports.Text(level.name),
				reports.Number(100*math.Expm1(g.A[i]), 2), reports.Number(100*math.Expm1(g.G[j]), 2),
			}, limitview.Beside(d.Median(), published), []reports.Cell{limitview.Count(d.Undefined)}))
			gaps.Add(move.name+": "+level.name, d.Median(), published)
		}
	}
	t.Notes = []string{gaps.String(), "She does not print the states behind her low, medium and high. " +
		"Ours are the ends of a Tauchen grid of three standard deviations, and the node below the steady state."}
	return t
}
