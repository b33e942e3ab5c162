package reports

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/runs"
)

func (r *report) provenance() ([]Exhibit, error) {
	m := r.manifest
	exhibits := []Exhibit{tableOf("run", runTable(m))}
	if len(m.Series) == 0 {
		return exhibits, nil
	}
	formulas := &Table{Title: "How the observables are made", Columns: Columns("", "Name", "Formula")}
	for _, f := range slices.Concat(m.Settings.Define, m.Settings.Observables) {
		formulas.Rows = append(formulas.Rows, texts(f.Name, f.Text))
	}
	return append(exhibits, tableOf("series", seriesTable(m.Series)), tableOf("formulas", formulas)), nil
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02 15:04 UTC")
}

func runTable(m *runs.Manifest) *Table {
	t := &Table{Title: "The run", Columns: Columns("", "Item", "Value"),
		Notes: []string{"The file " + runs.ManifestFile + " has every setting. Hashes are SHA-256."}}
	add := func(item, value string) {
		if value != "" {
			t.Rows = append(t.Rows, texts(item, value))
		}
	}
	s := m.Sampling
	add("Job", m.Job)
	add("Run", m.RunID)
	add("Started", stamp(m.Started))
	add("Program", m.ProgramVersion)
	add("Arithmetic", m.Kernels)
	add("Model", m.ModelFile)
	for _, notice := range m.Notices {
		add("Notice", notice)
	}
	add("Data", describeOrigin(m))
	add("Marked missing", spans(m.Settings.Missing))
	if m.ModeOnly {
		add("Sampler", fmt.Sprintf("none; the search had seed %d", m.Seed))
	} else {
		add("Sampler", fmt.Sprintf("%s, seed %d", s.Sampler, m.Seed))
		add("Kept", count(s.Chains, "chain")+" of "+count(s.Draws, "draw"))
	}
	if s.Warmup > 0 {
		add("Dropped", count(s.Warmup, "sweep")+" of each chain")
	}
	if s.Thin > 1 {
		add("Thinning", "one draw in "+count(s.Thin, "sweep"))
	}
	if len(s.Acceptance) > 0 {
		of := "in " + count(max(s.Blocks, 1), "block")
		if s.Trees != nil {
			of = "along the trajectories"
		}
		add("Acceptance", fmt.Sprintf("%.1f%% to %.1f%%, %s", 100*slices.Min(s.Acceptance), 100*slices.Max(s.Acceptance), of))
	}
	if s.Restarts > 0 {
		add("Begun afresh", count(s.Restarts, "time")+", when the chains found a new region")
	}
	add("Undefined at", strings.Join(each(s.Rejections, func(r runs.Rejection) string { return count(r.Count, "proposal") + ": " + r.Cause }), "; "))
	if m.WarmStart != nil {
		add("Started from", "run "+m.WarmStart.RunID)
	}
	add("Log "+objective(m), fmt.Sprintf("%.4f at the mode", m.Mode.LogPosterior))
	add("Work", fmt.Sprintf("%s in %.1f s, of which %.0f%% found the mode and adapted the proposal",
		count(m.Evaluations, "evaluation"), m.SamplingSeconds, 100*float64(s.ModeEvaluations+s.WarmupEvaluations)/float64(max(m.Evaluations, 1))))
	add("Model's hash", m.Hashes.Model)
	add("Data's hash", m.Hashes.Observables)
	add("Settings' hash", m.Hashes.Settings)
	return t
}

func describeOrigin(m *runs.Manifest) string {
	switch o := m.Origin; {
	case m.Simulated:
		return "simulated from the model"
	case o.Repeat != "":
		return "the observables of run " + o.Repeat
	case o.Data != "":
		return "ready observables in " + o.Data
	case o.From != "":
		return "raw series in " + o.From
	case !o.AsOf.IsZero():
		return "stored downloads, as of " + stamp(o.AsOf)
	}
	return "downloaded from the providers"
}

func seriesTable(series []ingest.SeriesInfo) *Table {
	t := &Table{Title: "Raw series", Notes: []string{"Each series as it was read, before it was cut to the sample."},
		Columns: Columns("", "Name", "Source", "Frequency", "First", "Last", "Values", "Gaps", "Downloaded", "State", "Hash")}
	for _, s := range series {
		t.Notes = append(t.Notes, each(s.Warnings, sentence)...)
		var state []string
		if s.Stale {
			state = append(state, "stale")
		}
		if s.Discontinued {
			state = append(state, "discontinued")
		}
		if s.Fallback != "" {
			state = append(state, "stored copy")
		}
		t.Rows = append(t.Rows, slices.Concat(
			texts(s.Name, strings.TrimSpace(s.Source+" "+s.ID), s.Frequency.String(), s.First.String(), s.Last.String()),
			numbers(0, float64(s.Observations), float64(len(s.Gaps))),
			[]Cell{Text(stamp(s.Vintage)), Text(strings.Join(state, ", ")).Flagged(), Text(s.Hash[:min(len(s.Hash), 10)])}))
	}
	return t
}
