package fiscallimit

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/papers/internal/limitview"
	"github.com/lastro/lastro/reports"
)

const credibleMass = 0.9

// Summary is the command's answer, in percent of annual GDP. With a run, the statistics are those of
// all draws' paths together, and the parameters are the draws' mean.
type Summary struct {
	Calibration string            `json:"calibration"`
	Mean        float64           `json:"mean"`
	Median      float64           `json:"median"`
	SD          float64           `json:"sd"`
	Q05         float64           `json:"q05"`
	Q95         float64           `json:"q95"`
	Paths       int               `json:"paths"`
	Undefined   int               `json:"undefined_paths"`
	Quarters    int               `json:"quarters"`
	Seed        uint64            `json:"seed"`
	Published   Published         `json:"published"`
	Posterior   *Bands            `json:"posterior,omitempty"`
	Default     []Probability     `json:"default_probability"`
	Parameters  fiscal.Parameters `json:"parameters"`
}

// Bands shows how the limit's statistics vary from draw to draw.
type Bands struct {
	Run       string      `json:"run"`
	Simulated bool        `json:"simulated_data"`
	Draws     int         `json:"draws"`
	Without   int         `json:"draws_without_limit"`
	Mass      float64     `json:"credible_mass"`
	Mean      fiscal.Band `json:"mean"`
	Median    fiscal.Band `json:"median"`
	SD        fiscal.Band `json:"sd"`
}

// Probability is the chance of default, from 0 to 1, at one debt.
type Probability struct {
	Debt        float64      `json:"debt"`
	Probability float64      `json:"probability"`
	Band        *fiscal.Band `json:"band,omitempty"`
}

func mean(d *fiscal.Distribution) float64 { return d.Mean }
func sd(d *fiscal.Distribution) float64   { return d.SD }

func (r *Result) summarise(p fiscal.Parameters) {
	j, d := r.job, r.limit
	r.Summary = Summary{
		Calibration: j.Paper.Name, Mean: d.Mean, Median: d.Median(), SD: d.SD, Q05: d.Quantile(0.05), Q95: d.Quantile(0.95),
		Paths: d.Paths, Undefined: d.Undefined, Quarters: j.Settings.Quarters, Seed: j.Settings.Seed,
		Published: j.Paper.Published, Parameters: p,
	}
	debts := j.Debts
	if debts == nil {
		debts = roundDebts(d)
	}
	for _, debt := range debts {
		r.Summary.Default = append(r.Summary.Default, r.probability(debt))
	}
	if post := r.posterior; post != nil {
		r.Summary.Posterior = &Bands{
			Run: j.Run.Name, Simulated: j.Run.Simulated, Draws: len(j.Run.Draws), Without: post.Without, Mass: credibleMass,
			Mean: post.Band(credibleMass, mean), Median: post.Band(credibleMass, (*fiscal.Distribution).Median), SD: post.Band(credibleMass, sd),
		}
	}
}

func (r *Result) probability(debt float64) Probability {
	p := Probability{Debt: debt, Probability: r.limit.DefaultProbability(debt)}
	if r.posterior != nil {
		band := r.posterior.Band(credibleMass, func(d *fiscal.Distribution) float64 { return d.DefaultProbability(debt) })
		p.Band = &band
	}
	return p
}

// roundDebts returns about ten round numbers that span the distribution.
func roundDebts(d *fiscal.Distribution) (debts []float64) {
	low, high := limitview.Span(d)
	least := max((high-low)/10, 1)
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * decade
	for _, s := range []float64{5 * decade, 2 * decade, decade} {
		if s >= least {
			step = s
		}
	}
	first := math.Floor(low / step)
	for i := range int(math.Ceil(high/step)-first) + 1 {
		debts = append(debts, (first+float64(i))*step)
	}
	return debts
}

// WriteJSON writes the summary.
func (r *Result) WriteJSON(w io.Writer) error { return writeJSON(w, r.Summary) }

func writeJSON[T Summary | ruleFile](w io.Writer, value T) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	return e.Encode(value)
}

// WriteText writes the summary for a terminal.
func (r *Result) WriteText(w io.Writer) error {
	if err := r.limitTable().WriteText(w); err != nil {
		return err
	}
	if _, err := fmt.Fprintln(w); err != nil {
		return err
	}
	return r.defaultTable().WriteText(w)
}

func (r *Result) limitTable() *reports.Table {
	s := r.Summary
	t := &reports.Table{
		Title:   "Fiscal limit in % of annual GDP, " + r.job.Paper.Citation,
		Columns: reports.Columns("", "Statistic", "Ours", "Published", "Difference"),
		Notes:   append(r.provenance(), undefinedNote(s.Undefined, s.Paths), "Published: "+s.Published.Source+", at the paper's own parameters."),
	}
	row := func(name string, ours, published float64) []reports.Cell {
		if published == 0 {
			published = math.NaN()
		}
		return append([]reports.Cell{reports.Text(name)}, limitview.Beside(ours, published)...)
	}
	t.Rows = [][]reports.Cell{
		row("mean", s.Mean, s.Published.Mean), row("median", s.Median, s.Published.Median), row("sd", s.SD, s.Published.SD),
	}
	if b := s.Posterior; b != nil {
		t.Columns = append(t.Columns, bandColumns()...)
		for i, band := range []fiscal.Band{b.Mean, b.Median, b.SD} {
			t.Rows[i] = append(t.Rows[i], bandCells(band, 1)...)
		}
		t.Notes = append(t.Notes, fmt.Sprintf("Ours pools the paths of %d draws, of which %d have no limit. "+
			"The other columns show how the statistic varies by draw.", b.Draws, b.Without))
	}
	return t
}

func (r *Result) defaultTable() *reports.Table {
	t := &reports.Table{Title: "Probability of default", Columns: reports.Columns("", "Debt, % of GDP", "Probability, %")}
	if r.posterior != nil {
		t.Columns = append(t.Columns, bandColumns()...)
	}
	for _, p := range r.Summary.Default {
		row := []reports.Cell{reports.Number(p.Debt, 1), reports.Number(100*p.Probability, 1)}
		if p.Band != nil {
			row = append(row, bandCells(*p.Band, 100)...)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// provenance says how the parameters differ from the paper's.
func (r *Result) provenance() (notes []string) {
	if run := r.job.Run; run != nil {
		notes = append(notes, "Parameters come from the run "+run.Name+".")
		if run.Simulated {
			notes = append(notes, "That run's data are SIMULATED: these figures describe no real economy.")
		}
	}
	var changes []string
	for _, c := range r.job.Changes {
		changes = append(changes, fmt.Sprintf("%s = %v", c.Name, c.Value))
	}
	if changes != nil {
		notes = append(notes, "Changed: "+strings.Join(changes, ", ")+".")
	}
	return notes
}

func undefinedNote(undefined, paths int) string {
	if undefined == 0 {
		return fmt.Sprintf("Marginal utility is defined on all %d paths.", paths)
	}
	return fmt.Sprintf("Marginal utility is undefined on %d of %d paths. They have no limit, and the statistics describe the others.", undefined, paths)
}

func bandColumns() []reports.Column { return reports.Columns("By draw", "5%", "Median", "95%") }

func bandCells(b fiscal.Band, scale float64) []reports.Cell {
	return []reports.Cell{reports.Number(scale*b.Low, 1), reports.Number(scale*b.Median, 1), reports.Number(scale*b.High, 1)}
}
