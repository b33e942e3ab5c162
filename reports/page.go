package reports

import (
	"bytes"
	"cmp"
	_ "embed"
	"html/template"
	"slices"
	"strconv"
)

// maxPageSize keeps the report small enough to mail.
const maxPageSize = 4_900_000

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
)

// A page is what page.html is filled with.
type page struct {
	Title, Job, Run, Program string
	Simulated                bool
	Facts                    []fact
	Findings                 []finding
	Sections                 []section
	Style                    template.CSS
}

type fact struct{ Label, Value string }

func (r *report) page(sections []section) page {
	m := r.manifest
	chains := count(r.draws.chains, "chain")
	if r.particles() {
		chains = count(r.draws.chains, "run")
	}
	return page{
		Title: cmp.Or(m.Settings.Title, m.Job), Job: m.Job, Run: m.RunID, Program: m.ProgramVersion, Simulated: m.Simulated,
		Facts: []fact{
			{"Sample", r.observables.Start().String() + " to " + r.observables.End().String()},
			{"Observables", strconv.Itoa(len(r.model.Observed))},
			{"Parameters", strconv.Itoa(len(m.Parameters))},
			{"Posterior", count(r.draws.total, "draw") + " in " + chains},
		},
		Findings: r.verdict(sections),
		Sections: slices.DeleteFunc(slices.Clone(sections), func(s section) bool {
			return !slices.ContainsFunc(s.Parts, func(p *part) bool { return len(p.Shown) > 0 || p.Reason != "" })
		}),
		Style: template.CSS(pageStyle),
	}
}

// render leaves the largest exhibits to their own files until the page is within limit bytes.
func (p page) render(limit int) ([]byte, error) {
	t, err := template.New("page").Parse(pageSource)
	if err != nil {
		return nil, err
	}
	var exhibits []*shown
	for _, s := range p.Sections {
		for _, part := range s.Parts {
			exhibits = append(exhibits, part.Shown...)
		}
	}
	slices.SortStableFunc(exhibits, func(a, b *shown) int { return len(b.Body) - len(a.Body) })
	for {
		var b bytes.Buffer
		if err := t.Execute(&b, p); err != nil || b.Len() <= limit || len(exhibits) == 0 {
			return b.Bytes(), err
		}
		for excess := b.Len() - limit; excess > 0 && len(exhibits) > 0; exhibits = exhibits[1:] {
			excess -= len(exhibits[0].Body)
			exhibits[0].Body = ""
		}
	}
}
