package reports

import (
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// A fit is a finished run with its model joined to its data again.
type fit struct {
	run       *runs.Run
	manifest  *runs.Manifest
	posterior *posterior.Posterior
	model     *model.Model

	conversion
	observables *data.Table // the sample in use as it was given, not in logs, in the data's units
}

func openFit(run *runs.Run) (f fit, err error) {
	f = fit{run: run, manifest: &run.Manifest}
	if f.manifest.Mode == nil {
		return f, badinput.Errorf("%s has no mode: the run is not finished", run.Path(runs.ManifestFile))
	}
	if f.posterior, err = run.Posterior(); err != nil {
		return f, err
	}
	f.model = f.posterior.Model()
	if !slices.Equal(f.posterior.Target().Names, f.manifest.Parameters) {
		return f, badinput.Errorf("the model in %s does not estimate the parameters of its manifest", run.Dir)
	}
	given, err := run.Observables()
	if err != nil {
		return f, err
	}
	if f.conversion, err = newConversion(f.manifest, given, f.model.Options.LogLinear); err != nil {
		return f, err
	}
	used := f.posterior.Data()
	given = given.Between(used.Start(), used.End())
	f.observables, err = given.WithColumns(used.Names(), each(used.Names(), func(name string) []float64 {
		column, _ := given.Column(name)
		return f.inDataUnits(name, column)
	}))
	return f, err
}

// openDraws returns a reader that the caller closes.
func (f fit) openDraws() (*runs.Draws, error) {
	reader, err := f.run.Draws()
	if err == nil && (reader.Len() == 0 || !slices.Equal(reader.Names(), f.manifest.Parameters)) {
		_ = reader.Close()
		return nil, badinput.Errorf("%s does not hold draws of the manifest's parameters", f.run.Path(runs.DrawsFile))
	}
	return reader, err
}

func (f fit) switches() bool { return len(f.model.Chains) > 0 }

func (f fit) lastPeriod() data.Period { return f.observables.Period(f.observables.Len() - 1) }

func (f fit) sampleSpan() string {
	return f.observables.Period(0).String() + " to " + f.lastPeriod().String()
}
