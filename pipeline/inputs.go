package pipeline

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/internal/version"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// inputs is all that a run depends on.
type inputs struct {
	manifest    runs.Manifest // as far as it is known before sampling
	model       *model.Model
	observables *data.Table
	ownData     bool     // the observables are from the model's datafile
	warnings    []string // of data and model that plainly disagree
	files       []file   // those that the settings name, and after seal the model and the observables
}

// A file goes into the run folder under its name.
type file struct {
	name    string
	content []byte
}

// newInputs has everything but the observables.
func newInputs(settings runs.Settings, m *model.Model, read func(name string) ([]byte, error)) (*inputs, error) {
	settings.Sampler = withDefaults(settings.Sampler, m)
	if err := checkSampler(settings.Sampler); err != nil {
		return nil, err
	}
	in := &inputs{model: m, manifest: runs.Manifest{
		FormatVersion: runs.FormatVersion, ProgramVersion: version.String(),
		Job: settings.Name, Seed: *settings.Sampler.Seed, Settings: settings,
		ModelFile: m.Name + ".mod", ModelFiles: m.Files, Notices: m.Notices, Kernels: fmt.Sprint(linalg.Active()),
	}}
	in.manifest.ModeOnly, in.manifest.MaximumLikelihood = stopsAtMode(settings, m)
	for _, e := range m.Estimated {
		in.manifest.Parameters = append(in.manifest.Parameters, e.Name)
	}
	for _, name := range settings.Files() {
		content, err := read(name)
		if err == nil && name == settings.Published {
			err = checkPublished(name, content, in.manifest.Parameters)
		}
		if err != nil {
			return nil, err
		}
		in.files = append(in.files, file{runs.InputFile(name), content})
	}
	return in, reports.CheckSettings(m, settings, read)
}

func checkPublished(name string, content []byte, estimated []string) error {
	published, err := runs.ParsePublished(name, content)
	for _, p := range published {
		// A paper may estimate more than the job does, but a near miss is a slip.
		if slices.Contains(estimated, p.Parameter) {
			continue
		}
		unlisted := slices.DeleteFunc(slices.Clone(estimated), func(name string) bool {
			return slices.ContainsFunc(published, func(p runs.Published) bool { return p.Parameter == name })
		})
		if hint := suggest.Hint(p.Parameter, unlisted); hint != "" {
			return badinput.Errorf("%s: %q is not estimated%s", name, p.Parameter, hint)
		}
	}
	return err
}

func withoutPriors(m *model.Model) (names []string) {
	for _, e := range m.Estimated {
		if !e.HasPrior {
			names = append(names, e.Name)
		}
	}
	return names
}

// stopsAtMode reports whether a job does, as it asks or because it is maximum likelihood.
func stopsAtMode(s runs.Settings, m *model.Model) (stops, likelihood bool) {
	likelihood = len(withoutPriors(m)) == len(m.Estimated)
	return s.ModeOnly || likelihood, likelihood
}

func (in *inputs) posterior() (*posterior.Posterior, error) {
	p, err := posterior.New(in.model, in.observables)
	if err == nil && in.ownData {
		err = p.CheckDataFile()
	}
	return p, err
}

// seal checks that the model can be estimated on the observables, and computes the hashes.
// Paths are left out of them: content decides what has changed.
func (in *inputs) seal() error {
	if len(in.model.Estimated) == 0 {
		return badinput.Errorf("%s has no estimated_params, so there is nothing to estimate", in.manifest.Settings.Model)
	}
	if without := withoutPriors(in.model); without != nil && !in.manifest.MaximumLikelihood {
		return badinput.Errorf("%s gives no prior for %s: sampling needs one for every estimated parameter, in estimated_params or in [jobs.NAME.priors], and maximum likelihood takes none",
			in.manifest.Settings.Model, strings.Join(without, ", "))
	}
	p, err := in.posterior()
	if err != nil {
		return err
	}
	if empty := p.Unobserved(); len(empty) > 0 {
		return badinput.Errorf("%s: no value of %s from %v to %v; supply some, or take it out of varobs",
			cmp.Or(in.manifest.Origin.Data, in.manifest.Job), strings.Join(empty, ", "), p.Data().Start(), p.Data().End())
	}
	in.manifest.Notices, in.warnings = slices.Concat(in.model.Notices, p.Notices()), p.Warnings()
	in.manifest.Sample = data.Span{First: p.Data().Period(0), Last: p.Data().Period(p.Data().Len() - 1)}

	var arrow bytes.Buffer
	if err := in.observables.WriteIPC(&arrow); err != nil {
		return err
	}
	settings := in.manifest.Settings
	settings.Model, settings.Data, settings.Gate.Enabled = "", "", nil
	text, err := json.Marshal(settings)
	if err != nil {
		return err
	}
	for _, f := range in.files {
		text = append(text, hash(f.content)...)
	}
	program, err := programHash()
	if err != nil {
		return fmt.Errorf("cannot tell whether the program has changed: %w", err)
	}
	source := in.model.Source()
	in.manifest.Hashes = runs.Hashes{Model: hash(source), Observables: hash(arrow.Bytes()), Settings: hash(text), Program: program}
	in.files = append(in.files, file{in.manifest.ModelFile, source}, file{runs.ObservablesFile, arrow.Bytes()})
	return nil
}

// write starts a run folder. It is flushed to disk once, when it is complete.
func (in *inputs) write(dir string) error {
	for _, f := range in.files {
		path := filepath.Join(dir, f.name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, f.content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func hash(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// programHash identifies the executable. A version number would miss builds from edited source.
var programHash = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return fmt.Sprintf("%x", sum.Sum(nil)), err
})
