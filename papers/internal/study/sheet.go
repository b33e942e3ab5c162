package study

import (
	"errors"
	"fmt"
	"hash"
	"strings"
	"sync"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
)

// A Sheet is where a paper's sections get their data and put their results. It is for one goroutine.
type Sheet struct {
	// Quick asks for short simulations and coarse grids, as tests do. Every cell is still scored.
	Quick bool

	paper    string
	dir      string
	pipeline *pipeline.Pipeline
	log      logrus.FieldLogger
	progress func(pipeline.Progress)

	read   hash.Hash // of all the data so far
	series []ingest.SeriesInfo

	card     *card
	section  *reports.Section // the one that is running
	findings []reports.Finding
	lacks    []string
	mistakes []error // in the paper's own code
}

// Say adds a paragraph to the section.
func (s *Sheet) Say(paragraph string) { s.section.Text = append(s.section.Text, paragraph) }

// Link adds a link to the section. The path is relative to the report.
func (s *Sheet) Link(label, path string) {
	s.section.Links = append(s.section.Links, reports.Link{Label: label, Path: path})
}

// Show adds tables and figures to the section. Their names must differ within the paper.
func (s *Sheet) Show(exhibits ...reports.Exhibit) {
	s.section.Exhibits = append(s.section.Exhibits, exhibits...)
}

// Find adds to what the report says first, after the totals.
func (s *Sheet) Find(f reports.Finding) { s.findings = append(s.findings, f) }

// Published returns a cell's printed value, if the paper has one.
func (s *Sheet) Published(exhibit, cell string) (Printed, bool) {
	i, ok := s.card.index[place{exhibit, cell}]
	if !ok {
		return Printed{}, false
	}
	return s.card.rows[i].Published, true
}

// Score sets our value against a published cell. Each must be scored exactly once, or the paper fails.
func (s *Sheet) Score(exhibit, cell string, v Value) Row {
	i, ok := s.card.index[place{exhibit, cell}]
	if !ok || s.card.rows[i].Verdict != "" {
		s.mistakes = append(s.mistakes, fmt.Errorf("%s, %s is scored twice, or is not among the published cells", exhibit, cell))
		return Row{}
	}
	s.card.rows[i] = s.card.rows[i].judged(v)
	return s.card.rows[i]
}

// Lack gives the verdict no_data, for a reason, to the exhibit's unscored cells whose names start with
// the prefix. It is for a section that goes on without them; one that cannot just returns its error.
func (s *Sheet) Lack(exhibit, prefix string, reason error) {
	s.lack(reason, exhibit+" is incomplete")
	s.settle(exhibit, prefix, NoData, brief(reason))
}

// lack tells the reader and the log.
func (s *Sheet) lack(reason error, what string) {
	s.log.WithField("reason", brief(reason)).Warn("no data: " + what)
	s.lacks = append(s.lacks, what+".")
	s.Show(reports.Exhibit{Notes: append([]string{what + " for lack of data:"}, strings.Split(reason.Error(), "\n")...)})
}

// settle gives one verdict to cells that are left.
func (s *Sheet) settle(exhibit, prefix string, v Verdict, note string) {
	for i := range s.card.rows {
		if r := &s.card.rows[i]; r.Verdict == "" && r.Exhibit == exhibit && strings.HasPrefix(r.Cell, prefix) {
			r.Verdict, r.Note = v, note
		}
	}
}

// settleRest leaves no cell without a verdict.
func (s *Sheet) settleRest() {
	for _, r := range s.card.rows {
		if r.Verdict == "" {
			s.mistakes = append(s.mistakes, errors.New(r.Exhibit+", "+r.Cell+" is never scored"))
			s.settle(r.Exhibit, "", Differs, "Not computed.")
		}
	}
}

// brief is an error's first line, and a count of the rest.
func brief(err error) string {
	lines := strings.Split(err.Error(), "\n")
	if len(lines) == 1 {
		return lines[0]
	}
	return fmt.Sprintf("%s (and %d more)", lines[0], len(lines)-1)
}

// Stage starts a progress bar of so many steps. Any goroutine may call step.
func (s *Sheet) Stage(name string, steps int) (step func()) {
	var mu sync.Mutex
	now := pipeline.Progress{Job: s.paper, Stage: name, Total: int64(steps)}
	s.progress(now)
	return func() {
		mu.Lock()
		defer mu.Unlock()
		now.Done++
		s.progress(now)
	}
}
