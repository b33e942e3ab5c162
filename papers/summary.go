package papers

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/textfile"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

const (
	indexFile     = "index.html"
	scorecardFile = "scorecard.csv"
)

// A Summary is what a reproduction leaves.
type Summary struct {
	Index, Scorecard string         // paths
	Totals           *reports.Table // of verdicts, a row a paper
}

func summarize(ctx context.Context, out string, results []*study.Result) (*Summary, error) {
	s := &Summary{Index: filepath.Join(out, indexFile), Scorecard: filepath.Join(out, scorecardFile), Totals: totals(results)}
	if err := atomicfile.Write(s.Scorecard, func(w io.Writer) error { return writeScorecard(w, results) }); err != nil {
		return nil, err
	}
	if err := index(results, s.Totals).Write(ctx, s.Index); err != nil {
		return nil, err
	}
	return s, nil
}

// writeScorecard keeps each published value as it is printed, since its digits enter the verdict.
func writeScorecard(w io.Writer, results []*study.Result) error {
	number := func(x float64) string {
		if math.IsNaN(x) {
			return ""
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	records := [][]string{{"paper", "exhibit", "cell", "published", "ours", "error", "verdict", "note"}}
	for _, result := range results {
		for _, r := range result.Rows {
			records = append(records, []string{
				result.Paper.Name, r.Exhibit, r.Cell, r.Published.Text, number(r.Ours), number(r.Error), string(r.Verdict), textfile.NoFormula(r.Note),
			})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func count(results []*study.Result) study.Totals {
	var rows []study.Row
	for _, r := range results {
		rows = append(rows, r.Rows...)
	}
	return study.Count(rows)
}

func totals(results []*study.Result) *reports.Table {
	t := &reports.Table{Columns: append(reports.Columns("", "Paper"), reports.Columns("", study.TotalsHeaders...)...)}
	add := func(label string, totals study.Totals) {
		t.Rows = append(t.Rows, append([]reports.Cell{reports.Text(label)}, totals.Cells()...))
	}
	for _, r := range results {
		add(r.Paper.Citation, study.Count(r.Rows))
	}
	if len(results) > 1 {
		add("All", count(results))
	}
	return t
}

func index(results []*study.Result, totals *reports.Table) *reports.Page {
	headline := count(results).Headline()
	headline.Table, headline.Links = totals, []reports.Link{{Label: "Every cell, as CSV", Path: scorecardFile}}
	p := &reports.Page{
		Kind: "Reproduction", Title: "The papers behind Lastro", Facts: count(results).Facts(),
		Findings: []reports.Finding{headline}, Footer: study.Footer(),
	}
	for _, r := range results {
		f := reports.Finding{Level: reports.Note, Heading: r.Paper.Citation, Text: r.Paper.Title}
		if r.Report != "" {
			f.Links = []reports.Link{{Label: "Report", Path: path.Join(r.Paper.Name, study.ReportFile)}}
		}
		if r.Failure != nil {
			f.Level, f.Items = reports.Bad, strings.Split(r.Failure.Error(), "\n")
		}
		p.Findings = append(p.Findings, f)
	}
	return p
}
