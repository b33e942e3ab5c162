package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lastro/lastro/pipeline"
)

// observe gives a pipeline its settings file, and sends its log, series overview and progress to standard error.
func (a *app) observe(cmd *cobra.Command, o *pipeline.Options) {
	o.Log, o.Config = a.log, a.config
	if a.quiet {
		return
	}
	stderr := cmd.ErrOrStderr()
	a.progress.log, a.progress.every, o.Progress = a.log, 5*time.Second, a.progress.show
	if a.logFormat == "text" {
		o.Overview = stderr
		if isTerminal(stderr) {
			a.progress.terminal = stderr
			a.log.AddHook(&a.progress)
		}
	}
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// progress shows the current stage: as a bar on a terminal, and otherwise as a log line now and then.
type progress struct {
	terminal io.Writer // nil when there is none
	log      *logrus.Logger
	every    time.Duration

	mu           sync.Mutex
	first        pipeline.Progress // where the stage stood when this process took it up
	began, shown time.Time
	bar          *progressbar.ProgressBar
}

func (p *progress) show(now pipeline.Progress) {
	if now.Job != p.first.Job || now.Stage != p.first.Stage || now.Total != p.first.Total {
		p.close()
		p.first, p.began, p.shown = now, time.Now(), time.Now()
	}
	// The time left goes by this process's pace, which the bar's own guess would not after a resume.
	label, left := now.Job+": "+now.Stage, time.Duration(-1)
	if made := now.Done - p.first.Done; made > 0 {
		left = time.Duration(float64(time.Since(p.began)) * float64(max(now.Total-now.Done, 0)) / float64(made)).Round(time.Second)
		label += fmt.Sprintf(", %v left", left)
	}
	if p.terminal != nil {
		p.draw(now, label)
	} else if left >= 0 && time.Since(p.shown) >= p.every {
		p.shown = time.Now()
		p.log.WithFields(logrus.Fields{"job": now.Job, "percent": 100 * now.Done / now.Total, "seconds_left": left.Seconds()}).Info(now.Stage)
	}
}

func (p *progress) draw(now pipeline.Progress, label string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar == nil {
		total := now.Total
		if total == 0 {
			total = -1 // A spinner, for a stage of unknown length.
		}
		p.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(label), progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	if time.Since(p.shown) >= 100*time.Millisecond {
		p.shown = time.Now()
		p.bar.Describe(label)
		_ = p.bar.Set64(min(now.Done, max(now.Total-1, 0))) // A full bar would close itself.
	}
}

// close takes the bar off the screen.
func (p *progress) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}

// Levels implements logrus.Hook.
func (p *progress) Levels() []logrus.Level { return logrus.AllLevels }

// Fire clears the bar's line before the log writes on it.
func (p *progress) Fire(*logrus.Entry) error {
	p.close()
	return nil
}

// before returns a writer that takes the bar off the terminal before it writes to w.
func (p *progress) before(w io.Writer) io.Writer { return clearing{p, w} }

type clearing struct {
	progress *progress
	to       io.Writer
}

func (c clearing) Write(text []byte) (int, error) {
	c.progress.close()
	return c.to.Write(text)
}
