// Package config reads pipeline.toml. Every error names the file, the line and the key.
package config

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/lastro/lastro"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/runs"
)

// FileName is the file that is looked for in the working folder.
const FileName = "pipeline.toml"

const maxFileSize = 1 << 20

// File is a checked pipeline.toml.
type File struct {
	Name      string // as shown in messages
	Folder    Folder // where its relative paths start
	Run       Run
	Providers ingest.Providers
	Series    map[string]ingest.SeriesSpec
	Jobs      []runs.Settings // in file order, each with what it extends filled in
}

// Run is the table [run]: what holds for every job.
type Run struct {
	Jobs []string `toml:"jobs"` // run when none is named; all by default
	Out  string   `toml:"out"`
	Keep int      `toml:"keep"` // finished runs to keep of each job; 0 keeps all
	// Metrics is a folder that gets a copy of each job's metrics file.
	Metrics           string  `toml:"metrics"`
	CheckpointSeconds float64 `toml:"checkpoint_seconds"`
}

// Load reads the file at name. Given no name, it reads pipeline.toml in the working folder, or the
// built-in one when that does not exist.
func Load(name string) (*File, error) {
	if name == "" {
		if _, err := os.Lstat(FileName); errors.Is(err, fs.ErrNotExist) {
			return Builtin()
		}
		name = FileName
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	defer f.Close()
	content, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	if len(content) > maxFileSize {
		return nil, badinput.Errorf("%s: larger than the limit of %d MB for a settings file", name, maxFileSize>>20)
	}
	return parse(name, content, Folder{Dir: filepath.Dir(name)})
}

// Builtin returns the pipeline.toml that ships inside the program.
func Builtin() (*File, error) {
	content, err := fs.ReadFile(lastro.Builtin(), FileName)
	if err != nil {
		return nil, err
	}
	return parse("built-in "+FileName, content, Folder{FS: lastro.Builtin()})
}

// Job returns the job of that name.
func (f *File) Job(name string) (runs.Settings, error) {
	for _, j := range f.Jobs {
		if j.Name == name {
			return j, nil
		}
	}
	names := f.JobNames()
	hint := suggest.Hint(name, names)
	if hint == "" && len(names) > 0 {
		hint = "; it has " + strings.Join(names, ", ")
	}
	return runs.Settings{}, badinput.Errorf("%s has no job %q%s", f.Name, name, hint)
}

// JobNames lists the jobs in file order.
func (f *File) JobNames() []string {
	names := make([]string, len(f.Jobs))
	for i, j := range f.Jobs {
		names[i] = j.Name
	}
	return names
}

// Recipe returns how a job's observables are made from the file's series.
func (f *File) Recipe(j runs.Settings) ingest.Recipe {
	return ingest.Recipe{
		Series: f.Series, Define: j.Define, Observables: j.Observables, Events: j.Events,
		Start: j.Start, End: j.End.Period, Demean: j.Demean, Missing: j.Missing,
	}
}

// Folder resolves the paths in a settings file. The zero Folder is the working folder.
type Folder struct {
	Dir string
	FS  fs.FS // when set, models and published values are read from it and not from Dir
}

// Path returns where name is on disk. Backslashes count as slashes on every system.
func (f Folder) Path(name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(f.Dir, name)
}

// ReadFile reads a file that a job names.
func (f Folder) ReadFile(name string) (content []byte, err error) {
	if f.FS != nil {
		content, err = fs.ReadFile(f.FS, path.Clean(name))
	} else {
		content, err = os.ReadFile(f.Path(name))
	}
	return content, badinput.Wrap(err)
}
