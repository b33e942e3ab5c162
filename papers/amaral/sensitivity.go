package amaral

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/papers/internal/limitview"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// A sensitivity is one row of Table 5.
type sensitivity struct {
	name, tex string
	figure    int
	low, high float64
}

// table5 gives the cases as steps from p, because the table rounds their values: Abar moves by 1%,
// beta by 0.0025, and the shocks' sizes go to a tenth and to double.
func table5(p fiscal.Parameters) []sensitivity {
	return []sensitivity{
		{"Abar", `\bar{A}`, 9, 0.99 * p.Abar, 1.01 * p.Abar},
		{"Gbar", `\bar{G}`, 9, p.Gbar - 0.01, p.Gbar + 0.01},
		{"beta", `\beta`, 9, p.Beta - 0.0025, p.Beta + 0.0025},
		{"rho_a", `\rho_{A}`, 10, p.RhoA - 0.025, p.RhoA + 0.025},
		{"rho_gg", `\rho_{GG}`, 10, p.RhoGG - 0.025, p.RhoGG + 0.025},
		{"rho_gy", `\rho_{GY}`, 10, p.RhoGY - 0.025, p.RhoGY + 0.025},
		{"sigma_a", `\sigma_{A}`, 11, 0.1 * p.SigmaA, 2 * p.SigmaA},
		{"sigma_g", `\sigma_{G}`, 11, 0.1 * p.SigmaG, 2 * p.SigmaG},
		{"gamma_gpsi", `\gamma_{G\Psi}`, 12, 0, 0.3},
		{"alpha_g", `\alpha_{G}`, 12, -1, 1},
		{"gamma_nr", `\gamma^{NR}`, 12, 0, 0.8},
	}
}

// A variation is one case of a row.
type variation struct {
	row   sensitivity
	side  string
	color chart.Color
	value float64
	limit *fiscal.Distribution
}

var baseline = variation{row: sensitivity{name: "baseline"}, color: chart.Black, value: math.NaN()}

func (s sensitivity) cases() []variation {
	return []variation{{row: s, side: "Low", color: chart.Nth(0), value: s.low}, {row: s, side: "High", color: chart.Nth(1), value: s.high}}
}

func (v variation) name() string {
	return strings.TrimSpace(v.row.name + " " + strings.ToLower(v.side))
}

func (v variation) printed(statistic string) float64 {
	return printed("Table 5", v.name()+" "+statistic)
}

// variations are the simulated cases.
type variations struct {
	rows     []sensitivity
	baseline variation
	cases    []variation
	leftOut  []string // From a changed baseline, a step can leave the parameter's domain.
}

func (v variations) all() []variation { return append([]variation{v.baseline}, v.cases...) }

func vary(ctx context.Context, p fiscal.Parameters, centre *fiscal.Distribution, settings fiscal.Settings) (variations, error) {
	v := variations{rows: table5(p), baseline: baseline}
	v.baseline.limit = centre
	for _, row := range v.rows {
		for _, c := range row.cases() {
			changed, err := p.With(fiscal.Change{Name: row.name, Value: c.value})
			if err == nil {
				c.limit, err = fiscal.Simulate(ctx, changed, settings)
			}
			switch {
			case badinput.Is(err):
				v.leftOut = append(v.leftOut, fmt.Sprintf("%s %s is left out: %v.", c.side, row.name, err))
			case err != nil:
				return v, err
			default:
				v.cases = append(v.cases, c)
			}
		}
	}
	return v, nil
}

// table is Table 5 at any calibration, where the printed values are a yardstick and get no verdict.
func (v variations) table() *reports.Table {
	t := &reports.Table{
		Title: "Sensitivity of the fiscal limit, in % of annual GDP (Amaral's Table 5)",
		Columns: slices.Concat(
			reports.Columns("", "Parameter", "Case", "Value", "Mean"),
			reports.Columns("Median", "Ours", "Published", "Difference"),
			reports.Columns("SD", "Ours", "Published", "Difference"),
			reports.Columns("", "Undefined paths")),
	}
	var gaps limitview.Gaps
	for _, c := range v.all() {
		d, where := c.limit, c.row.name
		t.Rows = append(t.Rows, slices.Concat(
			[]reports.Cell{reports.Symbol(c.row.name, c.row.tex), reports.Text(c.side), reports.Number(c.value, 4), reports.Number(d.Mean, 1)},
			limitview.Beside(d.Median(), c.printed("mean")), limitview.Beside(d.SD, c.printed("sd")), []reports.Cell{limitview.Count(d.Undefined)}))
		if c.side != "" {
			where += fmt.Sprintf(" = %.4g", c.value)
		}
		gaps.Add(where, d.Median(), c.printed("mean"))
	}
	t.Notes = append(slices.Clone(v.leftOut), gaps.String(), "Each case changes one parameter and meets the same shocks.")
	return t
}

// figures are Figures 9 to 12.
func (v variations) figures() (exhibits []reports.Exhibit) {
	for i, row := range v.rows {
		if i == 0 || row.figure != v.rows[i-1].figure {
			exhibits = append(exhibits, study.Figure(fmt.Sprint("Figure ", row.figure), &chart.Figure{Title: "Sensitivity of the fiscal limit", Columns: 2}))
		}
		title := fmt.Sprintf("%s at %.4g and %.4g", chart.Math(row.tex, row.name), row.low, row.high)
		densities := chart.Panel{Title: title, X: limitview.LimitAxis, Y: limitview.DensityAxis}
		var scenarios []limitview.Scenario
		for _, c := range v.all() {
			if c.side == "" || c.row == row {
				name := cmp.Or(c.side, "Baseline")
				densities.Layers = append(densities.Layers, limitview.Density(name, c.color, c.limit))
				scenarios = append(scenarios, limitview.Scenario{Name: name, Color: c.color, Limit: c.limit, Published: c.printed("mean")})
			}
		}
		f := exhibits[len(exhibits)-1].Figure
		f.Panels = append(f.Panels, densities, limitview.CumulativePanel(title, scenarios))
	}
	return exhibits
}
