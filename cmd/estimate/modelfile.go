package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/posterior"
)

// modelFlags are the flags of the commands that work on one model: a .mod file, or a job's.
type modelFlags struct {
	settings []string
	options  pipeline.Options // its macros, and where the data come from
	json     bool
}

func (f *modelFlags) addTo(cmd *cobra.Command) {
	f.addChangesTo(cmd)
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON")
}

// addChangesTo adds --set and -D alone.
func (f *modelFlags) addChangesTo(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.settings, "set", nil, "change a parameter, stderr_e or corr_e_u, as `name=value`; may be repeated")
	addMacroFlag(cmd, &f.options.Macros)
}

func (f *modelFlags) addWithDataTo(cmd *cobra.Command) {
	f.addTo(cmd)
	addDataFlags(cmd, &f.options)
}

func isModelFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.IsDir() || strings.EqualFold(filepath.Ext(name), ".mod")
}

// job returns the job or run of that name, and nil if the name is a model file's.
func (f *modelFlags) job(a *app, name string) (*pipeline.Job, error) {
	if isModelFile(name) {
		return nil, nil
	}
	f.options.Config, f.options.Log = a.config, a.log
	p, err := pipeline.New(f.options)
	if err != nil {
		return nil, err
	}
	jobs, err := p.Jobs(name)
	if err != nil {
		return nil, badinput.Errorf("there is no model file %s, and %w", name, err)
	}
	return jobs[0], nil
}

// load reads a model, applies --set and logs its notices.
func (f *modelFlags) load(a *app, name string) (m *model.Model, err error) {
	job, err := f.job(a, name)
	if job != nil {
		m, err = job.Model()
	} else if err == nil {
		m, err = loadModelFile(name, f.options.Macros)
	}
	if err != nil {
		return nil, err
	}
	return m, f.adjust(a, m)
}

func (f *modelFlags) adjust(a *app, m *model.Model) error {
	for _, setting := range f.settings {
		name, v, err := parseSetting(setting)
		if err == nil {
			err = m.Set(name, v)
		}
		if err != nil {
			return err
		}
	}
	for _, notice := range m.Notices {
		a.log.Warn(notice)
	}
	return nil
}

func parseSetting(setting string) (name string, v float64, err error) {
	name, text, _ := strings.Cut(setting, "=")
	if v, err = strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil {
		return "", 0, badinput.Errorf("--set takes name=number, as in beta=0.99, not %q", setting)
	}
	return strings.TrimSpace(name), v, nil
}

// loadModelFile takes models/maya.mod and the like from the program where there is no project on disk.
func loadModelFile(file string, macros []string) (*model.Model, error) {
	absent := func(_ fs.FileInfo, err error) bool { return errors.Is(err, fs.ErrNotExist) }
	name := path.Clean(filepath.ToSlash(file))
	if _, err := fs.Stat(lastro.Builtin(), name); err == nil && absent(os.Stat(file)) && absent(os.Stat("pipeline.toml")) {
		return model.LoadWith(name, model.LoadOptions{FS: lastro.Builtin(), Defines: macros})
	}
	return model.LoadWith(file, model.LoadOptions{Defines: macros})
}

// posterior is load, joined to the data.
func (f *modelFlags) posterior(ctx context.Context, a *app, name string) (p *posterior.Posterior, err error) {
	job, err := f.job(a, name)
	if job != nil {
		p, err = job.Posterior(ctx, func(m *model.Model) error { return f.adjust(a, m) })
	} else if err == nil {
		p, err = f.filePosterior(a, name)
	}
	if err != nil {
		return nil, err
	}
	for _, name := range p.Unobserved() {
		a.log.Warnf("the observable %s has no value in the sample", name)
	}
	for _, notice := range p.Notices() {
		a.log.Warn(notice)
	}
	return p, nil
}

// filePosterior joins a model file to --data, or else to its own datafile.
func (f *modelFlags) filePosterior(a *app, file string) (*posterior.Posterior, error) {
	o := f.options
	if o.From != "" || !o.AsOf.IsZero() || !o.End.IsZero() {
		return nil, badinput.Errorf("--from, --as-of and --end are for a job, and %s is a model file: give its observables with --data", file)
	}
	m, err := f.load(a, file)
	if err != nil {
		return nil, err
	}
	reading := ingest.Reading(o.Reading)
	switch {
	case len(m.Observed) == 0:
		return nil, badinput.Errorf("%s has no varobs statement, so it has no likelihood", file)
	case o.Data == "" && m.Options.DataFile == "":
		return nil, badinput.Errorf("%s names no datafile: give one with --data", file)
	case o.Data == "", filepath.Clean(o.Data) == m.Options.DataFile:
		reading = reading.Or(ingest.Reading{Sheet: m.Options.Sheet, Cells: m.Options.Cells})
	}
	var names []string
	for _, i := range m.Observed {
		names = append(names, m.Variables[i].Name)
	}
	read := ingest.ReadDataFile
	if o.Data != "" { // Only the command line may name a pipe.
		read = ingest.ReadTable
	}
	table, err := read(cmp.Or(o.Data, m.Options.DataFile), names, reading)
	if o.Data == "" && errors.Is(err, fs.ErrNotExist) {
		return nil, badinput.Errorf("the datafile that %s names, %s, is not there, with or without .m, .mat, .csv, .xls or .xlsx: give another with --data", file, m.Options.DataFile)
	}
	if err != nil {
		return nil, err
	}
	p, err := posterior.New(m, table)
	if err == nil && o.Data == "" {
		err = p.CheckDataFile()
	}
	return p, err
}

// textResult is a result that has a JSON form too.
type textResult interface{ WriteText(io.Writer) error }

func (f *modelFlags) print(w io.Writer, result textResult) error {
	if f.json {
		return json.NewEncoder(w).Encode(result)
	}
	return result.WriteText(w)
}
