package reports

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/runs"
)

// Write runs the analysis and writes the report into the run's folder, from that folder alone.
func Write(ctx context.Context, run *runs.Run) error {
	r, err := open(ctx, run)
	if err != nil {
		return err
	}
	sections := r.outline()
	parts := slices.Concat(each(sections, func(s section) []*part { return s.parts })...)
	err = parallel.For(ctx, len(parts), func(i int) error {
		exhibits, err := parts[i].compute(ctx)
		parts[i].exhibits = exhibits
		parts[i].record(err)
		return nil
	})
	if err != nil {
		return err
	}
	return r.page(sections).Write(ctx, run.Path(runs.ReportFile))
}

func (r *report) page(sections []section) *Page {
	m := r.manifest
	p := &Page{
		Kind: "Estimation report", Subject: m.Job, Title: cmp.Or(m.Settings.Title, m.Job),
		Facts: []Fact{
			{"Sample", r.sampleSpan()},
			{"Observables", strconv.Itoa(len(r.model.Observed))},
			{"Parameters", strconv.Itoa(len(m.Parameters))},
			r.method(),
		},
		Findings: r.verdict(sections),
		Sections: each(sections, r.section),
		Footer:   "Run " + m.RunID + ", estimated with Lastro " + m.ProgramVersion + ".",
	}
	if m.Simulated {
		p.Badge = "Simulated data"
	}
	return p
}

func (r *report) method() Fact {
	switch {
	case !r.sampled():
		return Fact{"Method", estimateName(r.manifest)}
	case r.particles():
		return Fact{"Posterior", count(r.draws.total, "draw") + " in " + count(r.draws.chains, "run")}
	}
	return Fact{"Posterior", count(r.draws.total, "draw") + " in " + count(r.draws.chains, "chain")}
}

func (r *report) section(s section) Section {
	out := Section{ID: s.id, Title: s.title}
	for _, p := range s.parts {
		for _, e := range p.exhibits {
			if place := r.plan.InPaper[e.Name]; place != "" {
				e.InPaper = strings.TrimPrefix(r.plan.Paper+", "+place, ", ")
			}
			out.Exhibits = append(out.Exhibits, e)
		}
		if p.reason != "" {
			state := " is not shown: "
			if len(p.exhibits) > 0 {
				state = " is incomplete: "
			}
			out.Exhibits = append(out.Exhibits, Exhibit{Notes: []string{p.what + state + p.reason}})
		}
	}
	return out
}
