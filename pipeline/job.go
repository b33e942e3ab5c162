package pipeline

import (
	"context"
	"path"
	"path/filepath"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/pipeline/internal/config"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// Job is one model with its data and settings.
type Job struct {
	*env
	pipeline *Pipeline
	settings runs.Settings
	paths    config.Folder
	repeats  *runs.Run // the run whose folder the job is taken from, if any
	inStudy  bool      // one of the expanding samples
	// gather reads what a run needs. It differs for the demo and for a repeated run.
	gather func(context.Context) (*inputs, error)
}

// env is where a job's work happens and who hears of it.
type env struct {
	folder   jobfolder.Folder
	policy   config.Run
	log      logrus.FieldLogger
	progress *meter
	// aside is set for an experiment on a gated job, which leaves `latest`, status and metrics alone.
	aside bool
}

func (p *Pipeline) newJob(settings runs.Settings, paths config.Folder) *Job {
	j := &Job{pipeline: p, settings: p.options.override(settings), paths: paths, env: &env{
		folder:   jobfolder.Folder{Dir: p.Dir(settings.Name)},
		policy:   p.file.Run,
		log:      p.options.Log.WithField("job", settings.Name),
		progress: &meter{job: settings.Name, report: p.options.Progress},
	}}
	j.gather = j.readInputs
	return j
}

// Name returns the job's name, which is also its folder's.
func (j *Job) Name() string { return j.settings.Name }

// Observables builds the job's observables, and does nothing more.
func (j *Job) Observables(ctx context.Context) (*data.Table, error) {
	if j.settings.Model == "" {
		table, series, err := j.pipeline.Build(ctx, j.pipeline.file.Recipe(j.settings))
		j.showSeries(series)
		return table, err
	}
	in, err := j.gather(ctx)
	if err != nil {
		return nil, err
	}
	return in.observables, nil
}

// Posterior joins the job's model to its observables, and samples nothing. adjust, unless nil,
// may first change the model, as by [model.Model.Set].
func (j *Job) Posterior(ctx context.Context, adjust func(*model.Model) error) (*posterior.Posterior, error) {
	in, err := j.gather(ctx)
	if err == nil && adjust != nil {
		err = adjust(in.model)
	}
	if err != nil {
		return nil, err
	}
	return in.posterior()
}

// readInputs reads the model and every file before the data, so that a slip costs no download.
func (j *Job) readInputs(ctx context.Context) (*inputs, error) {
	m, err := j.Model()
	if err != nil {
		return nil, err
	}
	in, err := newInputs(j.settings, m, j.paths.ReadFile)
	if err != nil {
		return nil, err
	}
	return in, j.observe(ctx, in)
}

// Model loads the job's model, with the job's priors in place.
func (j *Job) Model() (m *model.Model, err error) {
	switch {
	case j.repeats != nil:
		return j.repeats.Model()
	case j.settings.Model == "":
		return nil, badinput.Errorf(`%s has observables but no model: add model = "FILE.mod", or print them with estimate ingest`, j.Name())
	case j.paths.FS != nil:
		m, err = model.LoadWith(path.Clean(j.settings.Model), model.LoadOptions{FS: j.paths.FS, Defines: j.settings.Macros})
	default:
		m, err = model.LoadWith(j.paths.Path(j.settings.Model), model.LoadOptions{Defines: j.settings.Macros})
	}
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	return m, j.settings.SetPriors(m)
}

// repeatJob is the job that takes model, observables, settings and start from a run's folder.
func (p *Pipeline) repeatJob(run *runs.Run) (*Job, error) {
	if o := p.options; o.From+o.Data != "" || !o.AsOf.IsZero() || !o.End.IsZero() || o.Macros != nil {
		return nil, badinput.Errorf("a run is repeated on its own model and observables: leave out --from, --data, --as-of, --end and -D")
	}
	old := run.Manifest
	if name := old.Settings.Name; !filepath.IsLocal(name) || filepath.Base(name) != name || name == "." {
		return nil, badinput.Errorf("%s: %q cannot be a job's name", run.Path(runs.ManifestFile), name)
	}
	j := p.newJob(old.Settings, config.Folder{})
	j.repeats = run
	j.gather = func(context.Context) (*inputs, error) {
		if err := config.CheckSampler(j.settings.Sampler); err != nil {
			return nil, badinput.Wrap(err)
		}
		if err := run.CheckInputs(); err != nil {
			return nil, err
		}
		m, err := run.Model()
		if err != nil {
			return nil, err
		}
		in, err := newInputs(j.settings, m, run.Input)
		if err != nil {
			return nil, err
		}
		if in.observables, err = run.Observables(); err != nil {
			return nil, err
		}
		again := &in.manifest
		again.ModelFile, again.ModelFiles, again.Origin = old.ModelFile, old.ModelFiles, runs.Origin{Repeat: old.RunID}
		again.Series, again.Means, again.Simulated, again.Truth = old.Series, old.Means, old.Simulated, old.Truth
		return in, nil
	}
	return j, nil
}
