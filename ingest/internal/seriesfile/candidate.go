package seriesfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/ingest/internal/spreadsheet"
)

// maxCandidates bounds the series that one long table may be split into.
const maxCandidates = 200_000

// candidate is one series that a table holds: a column, or the part of it that has certain labels.
type candidate struct {
	table     *table
	column    *column
	labels    []string // that set it apart from the rest of its column
	common    []string // labels that the whole column shares
	positions []int    // into the table's rows; nil is all

	mayBeEmpty bool // an observable: whoever uses it decides
}

func (s *candidate) len() int {
	if s.positions == nil {
		return len(s.table.rows)
	}
	return len(s.positions)
}

func (s *candidate) position(i int) int {
	if s.positions == nil {
		return i
	}
	return s.positions[i]
}

func (s *candidate) name() string {
	if s.column.role == valueRole && s.labels != nil {
		return strings.Join(s.labels, " / ")
	}
	return strings.Join(slices.Concat(s.column.headings, s.labels), " / ")
}

// parts returns every heading and label by which the series can be asked for.
func (s *candidate) parts() []string {
	return slices.Concat([]string{s.column.section}, s.column.headings, s.labels, s.common)
}

func (s *candidate) String() string {
	if s.name() == "" {
		return fmt.Sprintf("column %d", s.column.index+1)
	}
	return fmt.Sprintf("column %.80q", s.name())
}

// candidates lists a series for each column, or in a long table for each column and set of labels.
func candidates(tables []*table) ([]*candidate, error) {
	var all []*candidate
	for _, t := range tables {
		varying, common := t.labelColumns()
		groups := t.groups(varying)
		for _, c := range t.columns {
			if groups == nil || !c.holdsValues() {
				all = append(all, &candidate{table: t, column: c, common: common})
				continue
			}
			if len(all)+len(groups) > maxCandidates {
				return nil, fmt.Errorf("it holds more than %d series, which is the limit", maxCandidates)
			}
			for _, g := range groups {
				all = append(all, &candidate{table: t, column: c, labels: g.labels, common: common, positions: g.positions})
			}
		}
	}
	return all, nil
}

// labelColumns returns the columns whose labels vary, and the labels of those that have only one.
func (t *table) labelColumns() (varying []*column, common []string) {
	for _, c := range t.columns {
		if !c.labelsRows() {
			continue
		}
		first := t.text(t.rows[0], c.index)
		if slices.ContainsFunc(t.rows, func(r int) bool { return t.text(r, c.index) != first && t.text(r, c.index) != "" }) {
			varying = append(varying, c)
		} else if len(common) < 20 {
			common = append(common, first)
		}
	}
	return varying, common
}

type group struct {
	labels    []string
	positions []int
}

// groups splits the rows by their labels, if the dates repeat too often for one series with a few doubled rows.
func (t *table) groups(by []*column) []*group {
	if len(by) == 0 || 4*len(distinct(t.periods)) > 3*len(t.periods) {
		return nil
	}
	var groups []*group
	known := map[string]*group{}
	labels := make([]string, len(by))
	for i, r := range t.rows {
		for j, c := range by {
			// An empty label is the lower part of a merged cell, unless the first row has none either.
			if text := t.text(r, c.index); text != "" || t.text(t.rows[0], c.index) == "" || t.grid.Format == spreadsheet.Records {
				labels[j] = text
			}
		}
		key := strings.Join(labels, "\x00")
		if known[key] == nil {
			known[key] = &group{labels: slices.DeleteFunc(slices.Clone(labels), func(s string) bool { return s == "" })}
			groups = append(groups, known[key])
		}
		known[key].positions = append(known[key].positions, i)
	}
	return groups
}
