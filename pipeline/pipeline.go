package pipeline

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/pipeline/internal/config"
	"github.com/lastro/lastro/runs"
)

// Options are the flags of `estimate run`. A zero field leaves the choice to pipeline.toml.
type Options struct {
	// Config is the settings file. The default is pipeline.toml in the working folder, or else the built-in one.
	Config string
	// Out is the folder that holds a folder for each job.
	Out string

	// At most one of these three replaces downloading.
	From string    // a folder of raw series, as <source>/<id>.<ext>
	Data string    // a file of ready observables
	AsOf time.Time // use the vintages that were stored by then
	// Reading applies to a file of ready observables, whoever names it.
	Reading Reading

	End     data.Period // the sample's last period
	Sampler string      // "mh", "smc", or a paper's protocol: "maya" or "amaral"
	Seed    *int64
	Chains  int
	Draws   int // kept of each chain; by default, as many as convergence takes
	// MaxDraws caps a run that samples until it converges, and sets aside any fixed length.
	MaxDraws int

	// Macros define the model's macro variables, each as "name=value", after the job's own.
	Macros []string
	// ModeOnly stops at the mode, with the Laplace approximation.
	ModeOnly bool

	Accept bool // publish the run that the gate holds
	Force  bool // sample even when nothing has changed
	Cold   bool // take no start from the job's last run

	// Log receives the course of each run. Nil discards it.
	Log logrus.FieldLogger
	// Overview receives a table of the raw series before sampling. With nil, they go to Log.
	Overview io.Writer
	// Progress, if set, is called as work gets done, from one goroutine at a time.
	Progress func(Progress)
}

// Reading settles what a file of observables leaves open. A zero field goes by the file's own evidence.
// It converts to and from [ingest.Reading].
type Reading struct {
	Sheet      string         // a name, or a position from 1
	Cells      string         // the block to read, such as B2:F90
	Decimal    string         // "point" or "comma"
	DateOrder  string         // "dmy" or "mdy"
	Duplicates string         // "first" or "last": which of differing values for one date to keep
	Frequency  data.Frequency // for dates that fit several
}

// Progress says how far one stage of a job has come. Total grows when a run needs more draws.
type Progress struct {
	Job, Stage  string
	Done, Total int64
}

// Pipeline is a settings file and the options that override it.
type Pipeline struct {
	options Options
	file    *config.File
	// source is shared by the jobs, so that a series is downloaded once.
	source func() (ingest.Source, error)
}

// New reads the settings file and checks the options.
func New(o Options) (*Pipeline, error) {
	file, err := config.Load(o.Config)
	if err != nil {
		return nil, err
	}
	return newPipeline(o, file)
}

func newPipeline(o Options, file *config.File) (*Pipeline, error) {
	o.Sampler = strings.ToLower(o.Sampler)
	if err := o.validate(); err != nil {
		return nil, err
	}
	if o.Log == nil {
		silent := logrus.New()
		silent.SetOutput(io.Discard)
		o.Log = silent
	}
	o.Out = cmp.Or(o.Out, file.Run.Out)
	return &Pipeline{options: o, file: file, source: sync.OnceValues(func() (ingest.Source, error) {
		switch {
		case o.From != "":
			return ingest.Folder(o.From), nil
		case !o.AsOf.IsZero():
			return ingest.AsOf(file.Providers, o.AsOf, o.Log)
		}
		return ingest.Online(file.Providers, o.Log)
	})}, nil
}

func (o Options) validate() error {
	if o.From != "" && o.Data != "" || !o.AsOf.IsZero() && o.From+o.Data != "" {
		return badinput.Errorf("--from, --data and --as-of each say where the data come from: give one")
	}
	if o.Draws != 0 && o.MaxDraws != 0 {
		return badinput.Errorf("--draws fixes the length, and --max-draws leaves it open: give one")
	}
	if info, err := os.Stat(o.From); o.From != "" && (err != nil || !info.IsDir()) {
		return badinput.Errorf("--from: %s is not a folder", o.From)
	}
	if info, err := os.Stat(o.Out); err == nil && !info.IsDir() {
		return badinput.Errorf("--out: %s is not a folder", o.Out)
	}
	if err := config.CheckSampler(o.override(runs.Settings{}).Sampler); err != nil {
		return badinput.Errorf("the sampler's %w", err)
	}
	return nil
}

// override puts the options in place of a job's own settings.
func (o Options) override(j runs.Settings) runs.Settings {
	if o.Sampler != "" && o.Sampler != cmp.Or(j.Sampler.Name, runs.Metropolis) {
		// Lengths and blocks that suit one sampler mean something else to another.
		j.Sampler = runs.Sampler{Name: o.Sampler, Seed: j.Sampler.Seed, RHat: j.Sampler.RHat, ESS: j.Sampler.ESS}
	}
	s := &j.Sampler
	s.Seed, s.Chains = cmp.Or(o.Seed, s.Seed), cmp.Or(o.Chains, s.Chains)
	if o.Draws != 0 || o.MaxDraws != 0 {
		s.Draws, s.MaxDraws = o.Draws, o.MaxDraws
	}
	j.Reading = ingest.Reading(o.Reading).Or(j.Reading)
	j.Macros, j.ModeOnly = slices.Concat(j.Macros, o.Macros), j.ModeOnly || o.ModeOnly
	if !o.End.IsZero() {
		j.End.Period = o.End
	}
	return j
}

// JobNames lists the jobs of the settings file, in its order.
func (p *Pipeline) JobNames() []string { return p.file.JobNames() }

// Dir returns the folder that holds a job's runs and its `latest`.
func (p *Pipeline) Dir(job string) string { return filepath.Join(p.options.Out, job) }

// CheckOutput refuses a path that is a data file of the settings file's jobs or series.
func (p *Pipeline) CheckOutput(path string) error {
	var inputs []string
	for _, name := range p.JobNames() {
		job, _ := p.file.Job(name)
		for _, file := range append(job.Files(), job.Data) {
			inputs = append(inputs, p.file.Folder.Path(file))
		}
	}
	for _, spec := range p.file.Series {
		inputs = append(inputs, spec.Path)
	}
	if _, err := os.Stat(path); err == nil && slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, path) }) {
		return badinput.Errorf("%s is an input in %s, which is never overwritten; choose another path", path, p.file.Name)
	}
	return nil
}

// Recipe returns how a job of the settings file makes its observables. With no job it has only the file's series.
func (p *Pipeline) Recipe(job string) (ingest.Recipe, error) {
	if job == "" {
		return p.file.Recipe(runs.Settings{}), nil
	}
	settings, err := p.file.Job(job)
	return p.file.Recipe(settings), err
}

// Build makes a recipe's table from the source that the options choose, which all jobs share.
func (p *Pipeline) Build(ctx context.Context, r ingest.Recipe) (*data.Table, []ingest.SeriesInfo, error) {
	source, err := p.source()
	if err != nil {
		return nil, nil, err
	}
	return ingest.Build(ctx, r, source)
}

// Jobs resolves names, each a job of the settings file, a model's .mod file, or the folder of a
// run to repeat. With no names it gives the file's default jobs.
func (p *Pipeline) Jobs(names ...string) ([]*Job, error) {
	if len(names) == 0 {
		if names = p.file.Run.Jobs; len(names) == 0 {
			return nil, badinput.Errorf("%s has no jobs to run: name a job or a MODEL.mod", p.file.Name)
		}
	}
	var jobs []*Job
	for _, name := range names {
		j, err := p.job(name)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(jobs, func(other *Job) bool { return other.Name() == j.Name() }) {
			return nil, badinput.Errorf("two of the jobs are called %s, and would share a folder", j.Name())
		}
		jobs = append(jobs, j)
	}
	return jobs, nil
}

func (p *Pipeline) job(name string) (*Job, error) {
	if strings.EqualFold(filepath.Ext(name), ".mod") {
		return p.modelJob(name)
	}
	settings, err := p.file.Job(name)
	if err == nil {
		return p.newJob(settings, p.file.Folder), nil
	}
	if _, statErr := os.Stat(name + ".mod"); statErr == nil {
		err = badinput.Errorf("%w\nFor the model file, write %s.mod", err, name)
	}
	if info, statErr := os.Stat(name); statErr != nil {
		return nil, err
	} else if !info.IsDir() && filepath.Base(name) != runs.Latest {
		return nil, badinput.Errorf("%s is no job, run or .mod file; a file of observables goes after --data", name)
	}
	run, openErr := runs.Open(name)
	if openErr != nil {
		return nil, badinput.Errorf("%w\n%w", err, openErr)
	}
	return p.repeatJob(run)
}

// modelJob is the job of a bare model file, which is named after it.
func (p *Pipeline) modelJob(path string) (*Job, error) {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if _, err := os.Stat(path); err != nil {
		return nil, badinput.Wrap(err)
	}
	if strings.Trim(name, ".") == "" {
		return nil, badinput.Errorf("%s has no name to give its job", path)
	}
	return p.newJob(runs.Settings{Name: name, Model: path}, config.Folder{}), nil
}
