package study

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
)

// ReportFile is a paper's page, in the folder of its name.
const ReportFile = "report.html"

// A Desk is what the papers of one reproduction share, so that each series is downloaded once.
type Desk struct {
	Quick bool // see Sheet

	options  pipeline.Options
	pipeline *pipeline.Pipeline
}

// NewDesk prepares to write under o.Out. Jobs go to its folder runs.
func NewDesk(o pipeline.Options) (*Desk, error) {
	if o.Log == nil {
		silent := logrus.New()
		silent.SetOutput(io.Discard)
		o.Log = silent
	}
	if o.Progress == nil {
		o.Progress = func(pipeline.Progress) {}
	}
	jobs := o
	jobs.Out = filepath.Join(o.Out, "runs")
	jobs.Cold = true // The result must not depend on what ran before.
	p, err := pipeline.Builtin(jobs)
	return &Desk{options: o, pipeline: p}, err
}

// A Result is a paper's scorecard.
type Result struct {
	Paper  Paper
	Rows   []Row
	Report string // the page's path, if it was written
	// Failure is why sections could not be computed. Lack of data is none.
	Failure error
}

// Reproduce runs every section and writes the report, unless ctx ends first.
func (d *Desk) Reproduce(ctx context.Context, p Paper) *Result {
	card, err := readCard(p.Published)
	if err != nil {
		return &Result{Paper: p, Failure: fmt.Errorf("the published values: %w", err)}
	}
	s := &Sheet{
		Quick: d.Quick, paper: p.Name, dir: filepath.Join(d.options.Out, p.Name), pipeline: d.pipeline,
		log: d.options.Log.WithField("paper", p.Name), progress: d.options.Progress, read: sha256.New(), card: card,
	}
	sections, errs := make([]reports.Section, len(p.Sections)), make([]error, len(p.Sections))
	var failures []error
	for i, section := range p.Sections {
		s.log.Info(section.Title)
		s.section = &sections[i]
		s.section.ID, s.section.Title = fmt.Sprint("section-", i+1), section.Title
		switch errs[i] = section.Run(ctx, s); {
		case ctx.Err() != nil:
			return &Result{Paper: p, Failure: ctx.Err()}
		case Lacking(errs[i]):
			s.lack(errs[i], fmt.Sprintf("The section “%s” is incomplete", section.Title))
		case errs[i] != nil:
			s.log.WithError(errs[i]).Error("failed: " + section.Title)
			s.Show(reports.Exhibit{Notes: []string{"This section failed: " + errs[i].Error()}})
			failures = append(failures, fmt.Errorf("%s: %w", section.Title, errs[i]))
		}
	}
	// Only now, since two sections may share an exhibit.
	for i, err := range errs {
		for _, exhibit := range p.Sections[i].Scores {
			if Lacking(err) {
				s.settle(exhibit, "", NoData, brief(err))
			} else if err != nil {
				s.settle(exhibit, "", Differs, "Not computed: "+brief(err))
			}
		}
	}
	s.settleRest()

	r := &Result{Paper: p, Rows: card.rows, Report: filepath.Join(s.dir, ReportFile), Failure: errors.Join(append(failures, s.mistakes...)...)}
	if err := s.page(r, sections).Write(ctx, r.Report); err != nil {
		r.Report, r.Failure = "", errors.Join(r.Failure, fmt.Errorf("the report: %w", err))
	}
	return r
}
