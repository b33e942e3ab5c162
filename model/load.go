package model

import (
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/regularfile"
	"github.com/lastro/lastro/model/internal/macro"
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
)

// Load reads the model file at path. Files that it includes or names are relative to its folder.
func Load(path string) (*Model, error) { return LoadWith(path, LoadOptions{}) }

// LoadFS is Load for a file in fsys.
func LoadFS(fsys fs.FS, name string) (*Model, error) { return LoadWith(name, LoadOptions{FS: fsys}) }

// LoadOptions are the settings of LoadWith.
type LoadOptions struct {
	FS fs.FS // where the file is; nil for the operating system's files
	// Defines sets macro variables before the file is read, as Dynare's -D does: "rule=2", `name="text"`,
	// or a bare name for true. The file's own @#define overrides one, unless it is under @#ifndef.
	Defines []string
}

// LoadWith is Load with options.
func LoadWith(path string, o LoadOptions) (*Model, error) { return loadFile(path, o, false) }

// Source returns the file after macro expansion, with the other files that it has read written in, so
// that it needs none but its data. It does not show the effect of Set and SetPrior.
func (m *Model) Source() []byte {
	if m.marked {
		return []byte(m.source + revisedMark)
	}
	return []byte(m.source)
}

func loadFile(file string, o LoadOptions, stored bool) (*Model, error) {
	if o.FS != nil {
		return load(&folder{fsys: o.FS, path: path.Dir(file)}, file, o.Defines)
	}
	file = filepath.ToSlash(file)
	m, err := load(&folder{fsys: regularfile.OS, path: path.Dir(file), sealed: stored}, file, o.Defines)
	if err != nil {
		return nil, err
	}
	m.Options.DataFile, m.Files = filepath.FromSlash(m.Options.DataFile), each(m.Files, filepath.FromSlash)
	return m, nil
}

func load(files *folder, name string, defines []string) (*Model, error) {
	text, idle, err := macro.Expand(name, files.text, defines...)
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	statements, err := syntax.Parse(text)
	if err != nil {
		return nil, err
	}
	m := &Model{
		Name: strings.TrimSuffix(path.Base(name), path.Ext(name)), Options: Options{FirstObs: 1, Drop: 0.5},
		text: text, truncation: 1e-10, shared: map[string]*sharedNotice{},
	}
	unmarked := strings.ReplaceAll(text.String(), revisedMark, "")
	m.source, m.unrevised = files.unpack(unmarked), files.sealed && unmarked == text.String()
	for _, variable := range idle {
		m.noticeOf("-D %s has no effect: the file never reads it, or first sets it itself outside @#ifndef", variable)
	}
	l := &loader{Model: m, files: files, file: name, symbols: map[string]symbol{}, retyped: map[string]kind{}}
	if l.readStructure(statements); l.err == nil {
		l.runScript(statements)
	}
	if len(m.free) > 0 && files.onDisk(m.Name+"_prior_restrictions.m") {
		l.fail(m.free[0].at, "the MATLAB file %s_prior_restrictions.m restricts these priors, which is not supported", m.Name)
	}
	if l.err != nil {
		return nil, l.err
	}
	l.nameUndone()
	if m.Options.DataFile != "" {
		m.Options.DataFile = source.Resolve(files.path, m.Options.DataFile)
	}
	m.system.listNeeds()
	if err := m.tryCalls(); err != nil {
		return nil, err
	}
	carried := l.readModeFile()
	maps.Copy(carried, m.system.library.Seal())
	if m.source += files.pack(carried); len(m.source)+len(revisedMark) > source.MaxSize {
		return nil, badinput.Errorf("%s, with the files that it reads, is larger than the limit of %d MB", name, source.MaxSize>>20)
	}
	m.Files = files.served
	if err := m.compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// loader fills a Model from statements. It keeps the first error, so that its steps read straight through.
type loader struct {
	*Model
	files      *folder
	file       string
	err        error
	symbols    map[string]symbol
	retyped    map[string]kind // in place of a name's declared kind; 0 if it is removed
	modelBlock source.Pos
	linear     bool
	undone     []syntax.Word
}

func (l *loader) fail(at source.Pos, format string, args ...any) {
	if l.err == nil {
		l.err = l.text.Errorf(at, format, args...)
	}
}

// line names the line of a place, with its file if that is an included one.
func (l *loader) line(at source.Pos) string {
	origin := l.text.Origin(at)
	if origin.File != l.file {
		return fmt.Sprintf("line %d of %s", origin.Line, path.Base(origin.File))
	}
	return fmt.Sprintf("line %d", origin.Line)
}
