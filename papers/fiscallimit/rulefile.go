package fiscallimit

import (
	"fmt"
	"io"
	"strings"

	"github.com/lastro/lastro/analysis/fiscal"
)

// ruleFile is the default rule as a regime-switching model reads it.
type ruleFile struct {
	Version     int      `json:"format_version"`
	Calibration string   `json:"calibration"`
	Notes       []string `json:"notes"`
	*fiscal.Rule
	Settings   fiscal.Settings   `json:"settings"`
	Parameters fiscal.Parameters `json:"parameters"`
}

func newRuleFile(r *Result, grid *fiscal.Grid, rule *fiscal.Rule) ruleFile {
	undefined, paths := 0, 0
	for _, row := range grid.Limits {
		for _, d := range row {
			undefined, paths = undefined+d.Undefined, paths+d.Paths
		}
	}
	notes := append(r.provenance(), undefinedNote(undefined, paths),
		"Debt and limit are multiples of quarterly steady-state output. A and G are levels.")
	return ruleFile{1, r.job.Paper.Name, notes, rule, r.job.Settings, grid.Parameters}
}

func (f ruleFile) writeJSON(w io.Writer) error { return writeJSON(w, f) }

// writeMod writes declarations and values for Dynare's @#include.
func (f ruleFile) writeMod(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "// Default rule, calibration %s.\n", f.Calibration)
	for _, note := range f.Notes {
		// A run's name could hold a line break or a macro.
		fmt.Fprintln(&text, "//", strings.ReplaceAll(strings.Join(strings.Fields(note), " "), "@", "@ "))
	}
	l := f.Logistic
	fmt.Fprintf(&text, `//
//   limit = fl_mean + fl_mean_a*(A - fl_Abar) + fl_mean_g*(G - fl_Gbar)
//   sd    = fl_sd + fl_sd_a*(A - fl_Abar) + fl_sd_g*(G - fl_Gbar)
//   prob  = 1/(1 + exp(fl_gamma_0 + fl_gamma_b*(B - limit) + fl_gamma_a*(A - fl_Abar) + fl_gamma_g*(G - fl_Gbar)))
//
// Error in prob: %.4f root mean square, at most %.4f at the steady state and %.4f on the whole grid.
`, l.RMSError, l.CentreError, l.MaxError)
	for _, p := range []fiscal.Change{
		{Name: "Abar", Value: f.Abar}, {Name: "Gbar", Value: f.Gbar},
		{Name: "mean", Value: f.Mean.Constant}, {Name: "mean_a", Value: f.Mean.A}, {Name: "mean_g", Value: f.Mean.G},
		{Name: "sd", Value: f.SD.Constant}, {Name: "sd_a", Value: f.SD.A}, {Name: "sd_g", Value: f.SD.G},
		{Name: "gamma_0", Value: l.Gamma0}, {Name: "gamma_b", Value: l.GammaB},
		{Name: "gamma_a", Value: l.GammaA}, {Name: "gamma_g", Value: l.GammaG},
	} {
		fmt.Fprintf(&text, "parameters fl_%s; fl_%[1]s = %v;\n", p.Name, p.Value)
	}
	_, err := io.WriteString(w, text.String())
	return err
}
