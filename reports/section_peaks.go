package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/runs"
)

// peakTable sets the heaviest peaks and the sampled one side by side, with the parameters in which they
// differ most. It is nil when the search found one peak.
func peakTable(m *runs.Manifest, t estimates, peaks, parameters int) *Table {
	all := m.Mode.Peaks
	if len(all) < 2 {
		return nil
	}
	shown := slices.Clone(all[:min(len(all), peaks)])
	if i := slices.IndexFunc(all, func(p runs.Peak) bool { return p.Sampled }); i >= peaks {
		shown[peaks-1] = all[i]
	}
	out := &Table{Title: "Peaks of the " + objective(m), Columns: Columns("", "")}
	for i, p := range shown {
		name := "Other"
		switch {
		case p.Sampled && m.ModeOnly:
			name = "Reported"
		case p.Sampled:
			name = "Sampled"
		case i == 0:
			name = "Heaviest"
		}
		out.Columns = append(out.Columns, Columns("", name)...)
		if note := "Run " + p.FoundBy + " found the other peaks, on its own data."; p.FoundBy != "" && !slices.Contains(out.Notes, note) {
			out.Notes = append(out.Notes, note)
		}
	}
	add := func(label Cell, cell func(runs.Peak) Cell) {
		out.Rows = append(out.Rows, append([]Cell{label}, each(shown, cell)...))
	}
	total := floats.LogSumExp(each(all, func(p runs.Peak) float64 { return p.LogMass }))
	add(Text("Log "+objective(m)), func(p runs.Peak) Cell { return Number(p.LogPosterior, 2) })
	add(Text("Share of the mass"), func(p runs.Peak) Cell { return probability(math.Exp(p.LogMass - total)) })
	apart := func(i int) float64 {
		values := each(shown, func(p runs.Peak) float64 { return p.Point[i] })
		return (slices.Max(values) - slices.Min(values)) / t.summary[i].SD
	}
	order := indices(len(t.summary))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(apart(b), apart(a)) })
	for _, i := range order[:min(len(order), parameters)] {
		add(t.Rows[i][0], func(p runs.Peak) Cell { return Number(p.Point[i], t.decimals(i)) })
	}
	out.Notes = append(out.Notes, "Masses are normal approximations. The parameters that differ most come first.")
	return out
}

func (r *report) peaks() ([]Exhibit, error) {
	t := peakTable(r.manifest, r.estimates(), 6, len(r.summary))
	if t == nil {
		return nil, nil
	}
	return []Exhibit{tableOf("posterior_peaks", t).foldedIf(true)}, nil
}

// savedMode sets the mode of the model's mode_file beside ours.
func (r *report) savedMode() ([]Exhibit, error) {
	ours, saved := r.manifest.Mode, r.manifest.Mode.Saved
	if saved == nil {
		return nil, nil
	}
	t := r.estimates()
	t.Title = "The mode in " + saved.File + ", and ours"
	t.add(Columns("", "Saved", "Ours", "Difference in SDs"), func(i int) []Cell {
		gap := (ours.Point[i] - saved.Point[i]) / t.summary[i].SD
		return append(numbers(t.decimals(i), saved.Point[i], ours.Point[i]), flaggedIf(math.Abs(gap) > 1, Number(gap, 2)))
	})
	t.Rows = append(t.Rows, append(texts("Log "+objective(r.manifest)), numbers(3, float64(saved.LogPosterior), ours.LogPosterior)...))
	t.Notes = []string{"Both are evaluated by this program, on this run's data. A difference of more than one standard deviation is marked."}
	return []Exhibit{tableOf("saved_mode", t.Table).foldedIf(savedModeFinding(r.manifest).Level == Good)}, nil
}

func savedModeFinding(m *runs.Manifest) Finding {
	saved := m.Mode.Saved
	if saved == nil {
		return Finding{}
	}
	f := Finding{Level: Warning, Text: fmt.Sprintf("The log %s is %.2f at our mode and %.2f at the one in %s.", objective(m), m.Mode.LogPosterior, saved.LogPosterior, saved.File)}
	switch gap := m.Mode.LogPosterior - float64(saved.LogPosterior); {
	case !isNumber(gap):
		f.Heading, f.Text = "The saved mode is rejected", "The "+objective(m)+" is not defined at the mode in "+saved.File+"."
		f.Advice = "The file may belong to another version of the model, or to other bounds."
	case gap > 1:
		f.Heading, f.Advice = "Above the saved mode", "Results that were computed around the saved mode will differ from these."
	case gap < -1:
		f.Heading, f.Advice = "Below the saved mode", "These results describe a lower peak than the saved one."
	default:
		f.Level, f.Heading = Good, "As high as the saved mode"
	}
	return f
}
