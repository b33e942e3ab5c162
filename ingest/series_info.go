package ingest

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/ingest/internal/vintage"
)

const vintageLayout = "2006-01-02 15:04 UTC"

// SeriesInfo describes one raw series as it was read, before it was cut at the sample's end.
type SeriesInfo struct {
	Name         string         `json:"name"`
	Source       string         `json:"source"`
	ID           string         `json:"id,omitempty"`
	Frequency    data.Frequency `json:"frequency"`
	First        data.Period    `json:"first"`
	Last         data.Period    `json:"last"`
	Observations int            `json:"observations"`
	// Gaps are the holes between First and Last. In daily data only long ones count, and
	// in a list of events only those of months.
	Gaps []data.Span `json:"gaps,omitempty"`
	// Hash is the SHA-256 of the dates and values, whatever format they came in.
	Hash string `json:"hash"`
	Origin
	// Stale is set when the series stops before the sample does, and newer values are overdue.
	Stale bool `json:"stale,omitempty"`
	// Discontinued is set when the series is declared to have ended. It is then never Stale.
	Discontinued bool `json:"discontinued,omitempty"`
	// Warnings are whole sentences that name the series. They cover Stale, Fallback and Notice.
	Warnings []string `json:"warnings,omitempty"`
}

// overdueDays is how long after the end of its last period a series is stale: the next period's
// length, and a generous delay for publication.
var overdueDays = [...]int{data.Annual: 800, data.Quarterly: 200, data.Monthly: 120, data.Daily: 21}

const longWeekend = 3

// describe reports on the series for a sample whose end is zero if it runs to the newest data.
func (in input) describe(start, end data.Period) SeriesInfo {
	s := in.series
	info := SeriesInfo{
		Name: in.name, Source: in.spec.Source, ID: in.spec.ID, Frequency: s.Frequency(),
		First: s.Start, Last: s.End(), Observations: s.Count(), Hash: vintage.Hash(s.Present(), in.survey), Origin: in.origin,
		Discontinued: in.spec.Discontinued,
	}
	if in.spec.Source == stepsSource {
		return info
	}
	warn := func(format string, args ...any) {
		info.Warnings = append(info.Warnings, in.label()+" "+fmt.Sprintf(format, args...))
	}
	if info.Fallback != "" {
		warn("could not be downloaded, so the vintage of %s stands in: %s", info.Vintage.UTC().Format(vintageLayout), info.Fallback)
	}
	if info.Notice != "" {
		warn("%s", info.Notice)
	}
	info.Gaps = s.Gaps()
	overdue, slack := overdueDays[info.Frequency], 0
	switch {
	case info.Frequency != data.Daily:
	case len(info.Gaps) > 1 && 2*len(info.Gaps) >= info.Observations: // events, weeks apart by their nature
		overdue, slack = overdueDays[data.Monthly], overdueDays[data.Monthly]
		info.Gaps = slices.DeleteFunc(info.Gaps, func(gap data.Span) bool { return gap.Len() <= slack })
	default:
		slack = longWeekend
	}
	if gaps := overlapping(info.Gaps, start, end); len(gaps) > 0 {
		warn("has gaps within the sample, which stay missing: %s", listGaps(gaps))
	}
	if info.Discontinued || !end.IsZero() && periodsShort(s, end) <= slack {
		return info
	}
	info.Stale = dayOf(cmp.Or(info.AsOf, time.Now())).Sub(timeseries.LastDay(info.Last)) > overdue
	switch {
	case info.Stale:
		warn("ends in %s and is stale; later periods stay missing", info.Last)
	case !end.IsZero():
		warn("ends in %s, before the sample does; later periods stay missing", info.Last)
	}
	return info
}

// Warnings returns the warnings of all the series, with one sentence for all that are stale.
func Warnings(series []SeriesInfo) []string {
	var warnings, stale []string
	for _, s := range series {
		own := s.Warnings
		if s.Stale {
			own = own[:max(len(own)-1, 0)] // The last says that it is stale.
			stale = append(stale, fmt.Sprintf("%s (%s) ends in %s", s.Name, s.source(), s.Last))
		}
		warnings = append(warnings, own...)
	}
	if stale == nil {
		return warnings
	}
	return append(warnings, "stale series, whose later periods stay missing: "+strings.Join(stale, ", ")+
		"; declare one that has ended with discontinued = true")
}

// periodsShort counts the periods of s that follow its last and end within the sample.
func periodsShort(s timeseries.Series, end data.Period) int {
	return end.Add(1).In(s.Frequency()).Add(-1).Sub(s.End())
}

func overlapping(gaps []data.Span, start, end data.Period) []data.Span {
	var within []data.Span
	for _, gap := range gaps {
		if timeseries.LastDay(gap.Last).Compare(start) >= 0 && (end.IsZero() || gap.First.Compare(end.Add(1)) < 0) {
			within = append(within, gap)
		}
	}
	return within
}

func listGaps(gaps []data.Span) string {
	const shown = 3
	var parts []string
	for _, gap := range gaps[:min(len(gaps), shown)] {
		parts = append(parts, gap.String())
	}
	if len(gaps) > shown {
		parts = append(parts, fmt.Sprintf("%d more", len(gaps)-shown))
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}

// WriteOverview prints each series' source and range as a narrow table, and below it the gaps and vintages.
func WriteOverview(w io.Writer, series []SeriesInfo) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "series\tsource\tfirst\tlast\tvalues\tstate")
	var notes []string
	var vintages []time.Time
	for _, s := range series {
		source := s.source()
		if s.Source == fileSource {
			source = filepath.Base(source)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%s\n", s.Name, source, s.First, s.Last, s.Observations, s.state())
		if len(s.Gaps) > 0 {
			notes = append(notes, fmt.Sprintf("gaps in %s: %s\n", s.Name, listGaps(s.Gaps)))
		}
		if !s.Vintage.IsZero() {
			vintages = append(vintages, s.Vintage.UTC())
		}
	}
	if vintages != nil {
		ends := []string{slices.MinFunc(vintages, time.Time.Compare).Format(vintageLayout), slices.MaxFunc(vintages, time.Time.Compare).Format(vintageLayout)}
		notes = append(notes, "vintage "+strings.Join(slices.Compact(ends), " to ")+"\n")
	}
	fmt.Fprint(table, strings.Join(notes, ""))
	return table.Flush()
}

func (s SeriesInfo) source() string {
	if s.Source == fileSource {
		return s.Location
	}
	return strings.TrimSpace(s.Source + " " + s.ID)
}

func (s SeriesInfo) state() string {
	switch {
	case s.Fallback != "":
		return "FALLBACK"
	case s.Stale:
		return "STALE"
	case s.Discontinued:
		return "ended"
	}
	return "ok"
}
