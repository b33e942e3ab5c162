package sovereign

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
)

// referenceTable reads the moments of an independent solver: by row and column, the published value and then its own.
func referenceTable(t *testing.T) map[string][][]string {
	text := string(must(os.ReadFile(testenv.Shared(t, "nk-default.md"))))
	_, text, _ = strings.Cut(text, "| | NK-Default |")
	text, _, _ = strings.Cut(text, "\n\n")
	rename := strings.NewReplacer("corr(spread) ", "corr_spread_", "corr(Y) ", "corr_output_", "mean B", "mean_debt", " ", "_",
		"CPI", "cpi_inflation", "rate", "nominal_rate", "TB", "trade_balance", "deprec.", "depreciation")
	table := map[string][][]string{}
	for _, line := range strings.Split(text, "\n")[2:] {
		cells := strings.Split(line, "|")
		name := rename.Replace(strings.TrimSpace(cells[1]))
		for _, cell := range cells[2:8] {
			table[name] = append(table[name], strings.Split(strings.TrimSpace(cell), " / "))
		}
	}
	if len(table) != 21 {
		t.Fatalf("the table has %d rows", len(table))
	}
	return table
}

func TestMomentsAreThoseOfAnIndependentSolver(t *testing.T) {
	table := referenceTable(t)
	compare := func(t *testing.T, moments Moments, column, part int) {
		for name, row := range table {
			if len(row[column]) <= part {
				continue
			}
			m, _ := moments.Get(name)
			_, decimals, _ := strings.Cut(row[column][part], ".")
			// Rounding, and three standard errors of the difference of two simulations as long as ours.
			near(t, name, m.Value, must(strconv.ParseFloat(row[column][part], 64)), math.Pow10(-len(decimals))/2+4.3*m.Error)
		}
	}
	for c, name := range []string{"A", "B"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var flexible float64
			for i, variant := range []string{"default_reference", "nk_default", "local_currency", "larger_alpha_p", "output_gap"} {
				t.Run(variant, func(t *testing.T) {
					p := must(Preset(variant))
					if name == "B" {
						p.Lambda0, p.DebtMax = -0.175, 0.45
					}
					s := solved(t, p)
					sim, welfare := must(s.Simulate(t.Context(), p.Quarters, 1)), must(s.Welfare(t.Context(), p.Beta))
					if i == 0 {
						flexible = welfare
					}
					compare(t, append(sim.Moments, Moment{"welfare", welfare - flexible, 1e-4}), []int{1, 0, 2, 3, 4}[i], 1+c)
					// It found that the bound on inflows binds in every run of A, and nothing in B.
					if bound := len(sim.Warnings) == 1 && sim.Warnings[0].Kind == "inflow_bound"; bound != (name == "A") || len(sim.Warnings) > 1 {
						t.Errorf("warnings: %v", sim.Warnings)
					}
					if name == "B" && variant == "nk_default" {
						exhibitsOfCaseB(t, s, sim)
					}
				})
			}
		})
	}
	compare(t, must(must(must(Preset("nk_reference")).Linearize()).Simulate(t.Context())).Moments, 5, 1)
}

// exhibitsOfCaseB checks the same solver's impulse responses and event study.
func exhibitsOfCaseB(t *testing.T, s *Solution, sim *Simulation) {
	notes := string(must(os.ReadFile(testenv.Shared(t, "nk-default.md"))))
	// ours reads the value after the slash in "label published/ours", in the row of an exhibit.
	ours := func(exhibit, label string) (v float64) {
		_, row, _ := strings.Cut(notes, "\n| "+exhibit+" |")
		_, row, _ = strings.Cut(row, "|")
		_, row, _ = strings.Cut(row, " "+label+" ")
		_, row, _ = strings.Cut(row, "/")
		return must(strconv.ParseFloat(strings.ReplaceAll(row[:strings.IndexAny(row, ", ")], "−", "-"), 64))
	}
	r := must(s.Respond(t.Context(), Shock{LogZ: -0.013}, 1))
	for label, v := range map[string]Variable{"Y": Output, "C": Domestic, "Cf": Imports, "π": Inflation, "rate": NominalRate, "spread": Spread} {
		near(t, "the response of "+label, r.Deviation(v)[0], ours("Figures 5, 6, 10-12", label), 0.02)
	}
	var output []float64
	for _, line := range strings.Fields(string(must(os.ReadFile(testenv.Shared(t, "data-nk-default/figures_7_8.csv")))))[1:] {
		output = append(output, must(strconv.ParseFloat(strings.Split(line, ",")[1], 64)))
	}
	const hold, trough = 14, 19 // 2015Q3 and 2016Q4
	event := must(sim.Event(output))
	held := must(sim.HoldRate(event, hold, 12.2))
	near(t, "the event's rate", event[trough].Rate, ours("Figure 7", "rate"), 0.02)
	near(t, "the event's spread", event[trough].Spread, ours("Figure 7", "spread"), 0.02)
	near(t, "the counterfactual's inflation", held[trough].Inflation, ours("Figure 8", "CPI"), 0.02)
	near(t, "the counterfactual's spread", held[trough].Spread, ours("Figure 8", "spread"), 0.02)
}
