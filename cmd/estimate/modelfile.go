package main

import (
	"cmp"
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
	"github.com/lastro/lastro/posterior"
)

// modelFlags are the flags of the commands that work on one .mod file.
type modelFlags struct {
	settings []string
	data     string
	reading  ingest.Reading
	json     bool
}

func (f *modelFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.settings, "set", nil, "change a parameter, stderr_e or corr_e_u, as `name=value`; may be repeated")
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON")
}

func (f *modelFlags) addWithDataTo(cmd *cobra.Command) {
	f.addTo(cmd)
	cmd.Flags().StringVar(&f.data, "data", "", "`file` of observables, in place of the model's datafile")
	addReadingFlags(cmd, &f.reading)
}

// load reads a model, applies --set and logs its notices.
func (f *modelFlags) load(a *app, file string) (*model.Model, error) {
	m, err := loadModelFile(file)
	if err != nil {
		return nil, err
	}
	for _, setting := range f.settings {
		name, v, err := parseSetting(setting)
		if err == nil {
			err = m.Set(name, v)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, notice := range m.Notices {
		a.log.Warn(notice)
	}
	return m, nil
}

func parseSetting(setting string) (name string, v float64, err error) {
	name, text, _ := strings.Cut(setting, "=")
	if v, err = strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil {
		return "", 0, badinput.Errorf("--set takes name=number, as in beta=0.99, not %q", setting)
	}
	return strings.TrimSpace(name), v, nil
}

// loadModelFile takes models/maya.mod and the like from the program where there is no project on disk.
func loadModelFile(file string) (*model.Model, error) {
	absent := func(_ fs.FileInfo, err error) bool { return errors.Is(err, fs.ErrNotExist) }
	name := path.Clean(filepath.ToSlash(file))
	if _, err := fs.Stat(lastro.Builtin(), name); err == nil && absent(os.Stat(file)) && absent(os.Stat("pipeline.toml")) {
		return model.LoadFS(lastro.Builtin(), name)
	}
	return model.Load(file)
}

// posterior is load, joined to --data or else to the model's own datafile.
func (f *modelFlags) posterior(a *app, file string) (*posterior.Posterior, error) {
	m, err := f.load(a, file)
	if err != nil {
		return nil, err
	}
	reading := f.reading
	switch {
	case len(m.Observed) == 0:
		return nil, badinput.Errorf("%s has no varobs statement, so it has no likelihood", file)
	case f.data == "" && m.Options.DataFile == "":
		return nil, badinput.Errorf("%s names no datafile: give one with --data", file)
	case f.data == "", filepath.Clean(f.data) == m.Options.DataFile:
		reading = reading.Or(ingest.Reading{Sheet: m.Options.Sheet, Cells: m.Options.Cells})
	}
	var names []string
	for _, i := range m.Observed {
		names = append(names, m.Variables[i].Name)
	}
	table, err := ingest.ReadTable(cmp.Or(f.data, m.Options.DataFile), names, reading)
	if f.data == "" && errors.Is(err, fs.ErrNotExist) {
		return nil, badinput.Errorf("the datafile that %s names, %s, is not there, with or without .m, .mat, .csv, .xls or .xlsx: give another with --data", file, m.Options.DataFile)
	}
	if err != nil {
		return nil, err
	}
	p, err := posterior.New(m, table)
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

// textResult is a result that has a JSON form too.
type textResult interface{ WriteText(io.Writer) error }

func (f *modelFlags) print(w io.Writer, result textResult) error {
	if f.json {
		return json.NewEncoder(w).Encode(result)
	}
	return result.WriteText(w)
}
