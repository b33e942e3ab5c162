package study

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/version"
	"github.com/lastro/lastro/reports"
)

func (s *Sheet) page(r *Result, sections []reports.Section) *reports.Page {
	totals := Count(r.Rows)
	findings := []reports.Finding{totals.Headline()}
	warn := func(level reports.Level, heading string, items []string) {
		if len(items) > 0 {
			findings = append(findings, reports.Finding{Level: level, Heading: heading, Items: items})
		}
	}
	if r.Failure != nil {
		warn(reports.Bad, "Failed", strings.Split(r.Failure.Error(), "\n"))
	}
	warn(reports.Warning, "Missing data", slices.Compact(s.lacks))
	warn(reports.Warning, "The series", ingest.Warnings(s.series))
	// What limits the use of the results comes first.
	for _, warning := range []bool{true, false} {
		for _, f := range s.findings {
			if (f.Level == reports.Warning || f.Level == reports.Bad) == warning {
				findings = append(findings, f)
			}
		}
	}
	p := &reports.Page{
		Kind: "Reproduction", Subject: r.Paper.Citation, Title: r.Paper.Title, Facts: totals.Facts(),
		Findings: findings,
		Sections: append(sections, s.scorecard(), s.sources()),
		Footer:   Footer(),
	}
	if s.Quick {
		p.Badge = "Reduced size"
	}
	return p
}

// Footer ends every page.
func Footer() string { return "Reproduced with Lastro " + version.String() + "." }

// Headline is the finding that opens a page, and states the Rule.
func (t Totals) Headline() reports.Finding {
	return reports.Finding{
		Level: reports.Note, Heading: "Scorecard", Advice: Rule,
		Text: fmt.Sprintf("Of %d published cells, we reproduce %d, differ on %d and have no data for %d.", t.all(), t.Reproduced, t.Differs, t.NoData),
	}
}

func (t Totals) all() int { return t.Reproduced + t.Differs + t.NoData }

// TotalsHeaders name the cells of [Totals.Cells].
var TotalsHeaders = []string{"Published cells", "Reproduced", "Differ", "No data"}

func (t Totals) counts() []int { return []int{t.all(), t.Reproduced, t.Differs, t.NoData} }

// Cells returns the totals as part of a table's row.
func (t Totals) Cells() (cells []reports.Cell) {
	for _, n := range t.counts() {
		cells = append(cells, reports.Number(float64(n), 0))
	}
	return cells
}

// Facts returns the totals for the top of a page.
func (t Totals) Facts() (facts []reports.Fact) {
	for i, n := range t.counts() {
		facts = append(facts, reports.Fact{Label: TotalsHeaders[i], Value: strconv.Itoa(n)})
	}
	return facts
}

func (s *Sheet) scorecard() reports.Section {
	var exhibits []string
	byExhibit := map[string][]Row{}
	misses := &reports.Table{Title: "The cells that differ", Columns: reports.Columns("", "Exhibit", "Cell", "Paper", "Ours", "Error", "Note")}
	for _, r := range s.card.rows {
		if byExhibit[r.Exhibit] == nil {
			exhibits = append(exhibits, r.Exhibit)
		}
		byExhibit[r.Exhibit] = append(byExhibit[r.Exhibit], r)
		if r.Verdict == Differs {
			misses.Rows = append(misses.Rows, []reports.Cell{
				reports.Text(r.Exhibit), reports.Text(r.Cell), r.PaperCell(), r.OurCell(),
				reports.Number(r.Error, reports.Decimals(r.Error, 2)), reports.Text(r.Note),
			})
		}
	}
	totals := &reports.Table{Title: "Verdicts by exhibit", Columns: append(reports.Columns("", "Exhibit"), reports.Columns("", TotalsHeaders...)...)}
	for _, exhibit := range exhibits {
		totals.Rows = append(totals.Rows, append([]reports.Cell{reports.Text(exhibit)}, Count(byExhibit[exhibit]).Cells()...))
	}
	section := reports.Section{
		ID: "scorecard", Title: "Scorecard", Exhibits: []reports.Exhibit{{Name: "verdicts", Table: totals}},
		Text: []string{"In this report's tables the paper's values are in italics, and ours are bold where they differ. The paper's are from: " + s.card.source},
	}
	if len(misses.Rows) > 0 {
		section.Exhibits = append(section.Exhibits, reports.Exhibit{Name: "differences", Table: misses, Folded: true})
	}
	return section
}

func (s *Sheet) sources() reports.Section {
	section := reports.Section{ID: "series", Title: "Series"}
	t := &reports.Table{Title: "The raw series that were read", Columns: reports.Columns("", "Series", "Source", "Id", "First", "Last", "SHA-256")}
	for _, info := range s.series {
		var row []reports.Cell
		for _, text := range []string{info.Name, info.Source, cmp.Or(info.ID, info.Location), info.First.String(), info.Last.String(), fmt.Sprintf("%.12s", info.Hash)} {
			row = append(row, reports.Text(text))
		}
		t.Rows = append(t.Rows, row)
	}
	if len(t.Rows) > 0 {
		section.Exhibits = []reports.Exhibit{{Name: "raw_series", Table: t, Folded: true}}
	}
	return section
}
