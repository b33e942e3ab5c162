package pipeline

import (
	"context"
	"errors"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/runs"
)

// ErrNotConverged is the error of a run that finished, with its folder and report, but failed the convergence test.
var ErrNotConverged = errors.New("not converged")

// An interruption wraps the error of the context that ended a run.
type interruption struct{ cause error }

func (interruption) Error() string   { return "interrupted; the same command resumes" }
func (i interruption) Unwrap() error { return i.cause }

// Result names a finished run.
type Result struct {
	Dir       string // the run folder
	Converged bool
	Unchanged bool // nothing had changed, and Dir is the job's `latest` from before
	Held      bool // converged, but the gate keeps it from `latest`
	Published bool // Dir is the job's `latest`
}

// Run does the job, or the rest of an interrupted run of it. A run that does not converge gives
// both a Result and an error that wraps ErrNotConverged, and a held one likewise ErrHeld. When ctx ends, Run saves its state and
// returns. A second process on the same job is refused.
func (j *Job) Run(ctx context.Context) (*Result, error) {
	lock, err := j.folder.Lock()
	if err != nil {
		return nil, err
	}
	defer lock.Release()
	j.guardFolder()
	attempt := j.begin(j.Name())
	result, err := j.run(ctx, attempt)
	return result, j.end(ctx, attempt, result, err)
}

func (j *Job) run(ctx context.Context, attempt *jobfolder.Attempt) (*Result, error) {
	if earlier, err := j.plan(ctx, attempt); earlier != nil || err != nil {
		return earlier, err
	}
	w, err := j.openWork()
	if err != nil {
		return nil, err
	}
	return w.complete(ctx)
}

// plan reads the inputs and lays out the work folder, or returns the run that makes that needless.
func (j *Job) plan(ctx context.Context, attempt *jobfolder.Attempt) (*Result, error) {
	if err := j.folder.CheckLatest(); err != nil {
		return nil, err
	}
	go programHash() //nolint:errcheck // Read beside the data; seal takes the result.
	in, err := j.gather(ctx)
	if err == nil {
		err = in.seal()
	}
	if err != nil {
		return nil, err
	}
	m := &in.manifest
	m.Experiment = j.experiment()
	j.announce(in, attempt)

	last, o := j.lastRun(), j.pipeline.options
	same := last != nil && last.Manifest.Hashes == m.Hashes
	if same && !o.Force && j.repeats == nil && (!o.Cold || last.Manifest.WarmStart == nil) {
		if unchanged, err := j.reuse(ctx, last); unchanged != nil || err != nil {
			return unchanged, err
		}
	}
	if held, err := j.settleHeld(in); held != nil || err != nil {
		return held, err
	}
	if err := j.chooseStart(in, last); err != nil {
		return nil, err
	}
	err = j.startWork(in, attempt.Started)
	attempt.RunID = m.RunID
	return nil, err
}

func (j *Job) announce(in *inputs, attempt *jobfolder.Attempt) {
	m := &in.manifest
	for _, s := range m.Series {
		if s.Stale {
			attempt.StaleSeries = append(attempt.StaleSeries, s.Name)
		}
		if s.Fallback != "" {
			attempt.FallbackSeries = append(attempt.FallbackSeries, s.Name)
		}
	}
	for _, notice := range m.Notices {
		j.log.Info(notice)
	}
	for _, warning := range in.warnings {
		j.log.Warn(warning)
	}
	m.Notices = append(m.Notices, in.warnings...)
	if len(m.ModelFiles) > 1 {
		j.log.WithField("files", m.ModelFiles[1:]).Info("the run's copy of the model takes in what it read from other files")
	}
	j.log.WithFields(logrus.Fields{
		"model": m.Settings.Model, "sample": m.Sample, "parameters": len(m.Parameters), "sampler": m.Settings.Sampler.Name, "seed": m.Seed,
	}).Info("inputs ready")
	switch s := m.Settings.Sampler; {
	case m.MaximumLikelihood:
		j.log.Info("the model gives no priors, so this is maximum likelihood")
	case m.ModeOnly:
	case in.model.Options.NoDraws:
		j.log.Warn("the model says mh_replic=0, and the posterior is sampled all the same; --mode-only stops at the mode")
	case s.Draws > 0 && s.Name != runs.SMC:
		j.log.WithFields(logrus.Fields{"chains": s.Chains, "drop": s.Drop, "draws": s.Draws}).Info("the length is fixed; --max-draws N stops at convergence instead")
	}
}

// chooseStart decides between a warm and a cold start. With nothing changed it takes the start
// that the last run had, so that --force gives the same draws again.
func (j *Job) chooseStart(in *inputs, last *runs.Run) error {
	var err error
	switch m := &in.manifest; {
	case j.pipeline.options.Cold || m.ModeOnly || m.Settings.Sampler.Name != runs.Metropolis && m.Settings.Sampler.Name != runs.NUTS:
	case j.repeats != nil:
		return in.startAs(j.repeats)
	case last == nil:
	case last.Manifest.Hashes == m.Hashes:
		err = in.startAs(last)
	default:
		err = in.startFrom(last)
	}
	if err != nil {
		j.log.WithField("reason", err.Error()).Info("starting cold")
	} else if warm := in.manifest.WarmStart; warm != nil {
		j.log.WithField("from", warm.RunID).Info("starting from an earlier posterior; --cold overrides")
		for _, caveat := range warm.Caveats {
			j.log.Warn(caveat)
		}
	}
	return nil
}
