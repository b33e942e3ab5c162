package papers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/filelock"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/runs"
)

// Options are the flags of `estimate reproduce`.
type Options struct {
	// Out is the folder to write. The default is "reproduction".
	Out string
	// From is a folder of raw series, as <source>/<id>.<ext>. Without one they are downloaded.
	From string
	// Config is the settings file whose [providers] downloads follow. Series and jobs are the built-in ones.
	Config string

	// Log and Progress are as in [pipeline.Options], and may be nil.
	Log      logrus.FieldLogger
	Progress func(pipeline.Progress)
}

// Reproduce writes a report for each paper that is named, or for all, then an index page and a scorecard
// of those papers. After an interruption, the same call resumes.
//
// A series that is not to be had is no error: its cells get the verdict no_data. Where part of a paper
// fails, all the rest is done, and Reproduce returns both the Summary and the error.
func Reproduce(ctx context.Context, o Options, names ...string) (*Summary, error) {
	papers, err := choose(names)
	if err != nil {
		return nil, err
	}
	return reproduce(ctx, o, papers)
}

func reproduce(ctx context.Context, o Options, papers []study.Paper) (*Summary, error) {
	out := cmp.Or(o.Out, "reproduction")
	desk, err := study.NewDesk(pipeline.Options{Out: out, From: o.From, Config: o.Config, Log: o.Log, Progress: o.Progress})
	if err != nil {
		return nil, err
	}
	lock, err := claim(out)
	if err != nil {
		return nil, err
	}
	defer lock.Release()

	var results []*study.Result
	var failures []error
	for _, p := range papers {
		r := desk.Reproduce(ctx, p)
		if ctx.Err() != nil {
			return nil, fmt.Errorf("interrupted; the same command resumes: %w", ctx.Err())
		}
		if r.Failure != nil {
			failures = append(failures, fmt.Errorf("%s: %w", p.Name, r.Failure))
		}
		results = append(results, r)
	}
	summary, err := summarize(ctx, out, results)
	return summary, errors.Join(append(failures, err)...)
}

// claim makes the folder and keeps other processes out of it. It removes an earlier index and scorecard,
// which would no longer agree with the reports were this run interrupted.
func claim(out string) (*filelock.Lock, error) {
	if runs.IsRun(out) {
		return nil, badinput.Errorf("--out: %s is a run; choose another folder", out)
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return nil, badinput.Errorf("--out: %w", err)
	}
	lock, err := filelock.Acquire(filepath.Join(out, ".lock"))
	if errors.Is(err, filelock.ErrHeld) {
		return nil, fmt.Errorf("another reproduction is writing to %s", out)
	}
	if err != nil {
		return nil, err
	}
	for _, name := range []string{indexFile, scorecardFile} {
		if err := os.Remove(filepath.Join(out, name)); err != nil && !errors.Is(err, os.ErrNotExist) {
			lock.Release()
			return nil, err
		}
	}
	return lock, nil
}
