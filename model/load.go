package model

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/textfile"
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
func LoadWith(path string, o LoadOptions) (*Model, error) {
	if o.FS != nil {
		return load(o.FS.Open, path, o.Defines)
	}
	m, err := load(func(name string) (fs.File, error) { return os.Open(name) }, filepath.ToSlash(path), o.Defines)
	if err != nil {
		return nil, err
	}
	m.Options.DataFile = filepath.FromSlash(m.Options.DataFile)
	return m, nil
}

// Source returns the file after macro expansion, with the numbers that it loads and the MATLAB
// files that it uses written in, so that it needs no other file. It does not show the effect of Set and SetPrior.
func (m *Model) Source() []byte { return []byte(m.source) }

type opener func(name string) (fs.File, error)

func (open opener) exists(name string) bool {
	f, err := open(name)
	return err == nil && f.Close() == nil
}

func (open opener) bytes(name string) ([]byte, error) {
	f, err := open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	content, err := io.ReadAll(io.LimitReader(f, source.MaxSize+1))
	if len(content) > source.MaxSize {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", name, source.MaxSize>>20)
	}
	return content, err
}

func (open opener) text(name string) (string, error) {
	content, err := open.bytes(name)
	// Text pasted from a paper or a web page has no-break spaces.
	return strings.ReplaceAll(textfile.Decode(content), "\u00a0", " "), err
}

func load(open opener, name string, defines []string) (*Model, error) {
	text, idle, err := macro.Expand(name, open.text, defines...)
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	statements, err := syntax.Parse(text)
	if err != nil {
		return nil, err
	}
	stem := strings.TrimSuffix(name, path.Ext(name))
	m := &Model{Name: path.Base(stem), text: text, source: text.String(), Options: Options{FirstObs: 1, Drop: 0.5}, truncation: 1e-10}
	l := &loader{Model: m, open: open, file: name, symbols: map[string]symbol{}, companions: newCompanions(open, name, m.source)}
	for _, variable := range idle {
		m.notice("-D %s has no effect: the file never reads it, or first sets it itself outside @#ifndef", variable)
	}
	l.readStructure(statements)
	if l.err == nil {
		l.runScript(statements)
	}
	if len(m.free) > 0 && open.exists(stem+"_prior_restrictions.m") {
		l.fail(m.free[0].at, "the MATLAB file %s_prior_restrictions.m restricts these priors, which is not supported", m.Name)
	}
	if l.err != nil {
		return nil, l.err
	}
	if m.Options.DataFile != "" {
		m.Options.DataFile = source.Resolve(path.Dir(name), m.Options.DataFile)
	}
	m.system.listNeeds()
	if err := m.tryCalls(); err != nil {
		return nil, err
	}
	m.source = carry(m.source, m.system.library.Seal())
	if err := m.compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// loader fills a Model from statements. It keeps the first error, so that its steps read straight through.
type loader struct {
	*Model
	open       opener
	companions *companions
	file       string
	err        error
	symbols    map[string]symbol
	modelBlock source.Pos
	linear     bool
	probing    bool // an error will be dropped, so it is not worth wording
}

func (l *loader) fail(at source.Pos, format string, args ...any) {
	if l.worthWording() {
		l.err = l.text.Errorf(at, format, args...)
	}
}

// worthWording is called on a failure, and reports whether its message will be seen.
func (l *loader) worthWording() bool {
	if l.err == nil && l.probing {
		l.err = errors.ErrUnsupported
	}
	return l.err == nil
}

func (l *loader) refuse(w syntax.Word) {
	l.fail(w.Pos, "%s is not supported, and would change the result", w.Text)
}

// line names the line of a place, with its file if that is an included one.
func (l *loader) line(at source.Pos) string {
	origin := l.text.Origin(at)
	if origin.File != l.file {
		return fmt.Sprintf("line %d of %s", origin.Line, path.Base(origin.File))
	}
	return fmt.Sprintf("line %d", origin.Line)
}

func (m *Model) notice(format string, args ...any) {
	const most = 100
	if text := fmt.Sprintf(format, args...); len(m.Notices) < most && !slices.Contains(m.Notices, text) {
		m.Notices = append(m.Notices, text)
	}
}

// list joins items for a message, and cuts a long list short.
func list(items []string) string {
	const most = 8
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
