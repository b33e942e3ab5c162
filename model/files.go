package model

import (
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/matfile"
	"github.com/lastro/lastro/internal/regularfile"
	"github.com/lastro/lastro/internal/textfile"
	"github.com/lastro/lastro/model/internal/source"
)

// Source carries the files that a model uses as comments: the mark, a quoted name and a quoted line.
const carriedMark = "//lastro:file "

// Limits on what is carried. Where MAT-files pass the first together, their larger arrays are left out.
const (
	maxCarried      = 1 << 20 // bytes in a file
	maxCarriedArray = 2000
)

// folder reads the files of a model: those on disk, or failing that the copies that its text carries.
type folder struct {
	fsys     fs.FS
	path     string
	sealed   bool // only the copies count
	carried  map[string][]byte
	matBytes int
	served   []string // the files on disk that have gone into the model
}

func (f *folder) list(file string) {
	if !slices.Contains(f.served, file) {
		f.served = append(f.served, file)
	}
}

// text reads the model or a file that it includes.
func (f *folder) text(file string) (string, error) {
	content, err := regularfile.ReadFS(f.fsys, file, source.MaxSize)
	if err != nil {
		return "", err
	}
	f.list(file)
	// Text pasted from a paper or a web page has no-break spaces.
	return strings.ReplaceAll(textfile.Decode(content), "\u00a0", " "), nil
}

// unpack takes the copies out of a model's text, and returns the rest.
func (f *folder) unpack(text string) string {
	var rest strings.Builder
	f.carried = map[string][]byte{}
	for line := range strings.Lines(text) {
		var name, piece string
		if !strings.HasPrefix(line, carriedMark) {
			rest.WriteString(line)
		} else if _, err := fmt.Sscanf(line, carriedMark+"%q %q", &name, &piece); err == nil {
			f.carried[name] = append(f.carried[name], piece...)
		}
	}
	return rest.String()
}

// pack returns the comments that carry the files.
func (f *folder) pack(files map[string][]byte) string {
	var out strings.Builder
	// The macro processor looks inside comments.
	quote := func(s string) string { return strings.ReplaceAll(strconv.Quote(s), "@{", `\x40{`) }
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if f.onDisk(name) {
			f.list(source.Resolve(f.path, name))
		}
		for _, line := range strings.SplitAfter(string(files[name]), "\n") {
			fmt.Fprintln(&out, carriedMark+quote(name), quote(line))
		}
	}
	return out.String()
}

func (f *folder) onDisk(name string) bool {
	if f.sealed {
		return false
	}
	_, err := fs.Stat(f.fsys, source.Resolve(f.path, name))
	return err == nil
}

func (f *folder) has(name string) bool {
	_, carried := f.carried[name]
	return carried || f.onDisk(name)
}

// read returns a file that the model names, in the form in which it will be carried.
func (f *folder) read(name string) ([]byte, error) {
	file := source.Resolve(f.path, name)
	if !f.onDisk(name) {
		if content, carried := f.carried[name]; carried {
			return content, nil
		}
		return nil, &fs.PathError{Op: "open", Path: file, Err: fs.ErrNotExist}
	}
	content, err := regularfile.ReadFS(f.fsys, file, source.MaxSize)
	if matfile.Is(content) {
		if f.matBytes+len(content) > maxCarried {
			content, err = withoutData(content)
		}
		f.matBytes += len(content)
	}
	if len(content) > maxCarried {
		return nil, fmt.Errorf("with %s, the model's MATLAB files exceed the limit of %d MB", name, maxCarried>>20)
	}
	return content, err
}

// withoutData keeps only the names of a MAT-file's large arrays, so that its parameters can still be read.
func withoutData(content []byte) ([]byte, error) {
	variables, err := matfile.Read(content)
	for k, v := range variables {
		if len(v.Values) > maxCarriedArray {
			variables[k] = matfile.Variable{Name: v.Name}
		}
	}
	return matfile.Encode(variables), err
}

// DataRewrite is a statement that writes the datafile before estimation reads it. Lastro writes
// nothing, so the file on disk may not be the one that Dynare would estimate on.
type DataRewrite struct {
	Place     string // file and line
	Simulated int    // the periods of the last stoch_simul before it; 0 if that simulates none
}

// written is a file that a statement would write.
type written struct {
	name string
	DataRewrite
}

func (s *script) noteWritten(at source.Pos, names ...string) {
	for _, name := range names {
		s.written = append(s.written, written{name, DataRewrite{s.text.Origin(at).String(), s.output.periods}})
	}
}

func (s *script) findDataRewrite() {
	data := source.Resolve(".", s.Options.DataFile)
	for _, w := range slices.Backward(s.written) {
		name := source.Resolve(".", w.name)
		if s.Options.DataFile != "" && (strings.EqualFold(name, data) || strings.EqualFold(strings.TrimSuffix(name, path.Ext(name)), data)) {
			s.DataRewrite = &w.DataRewrite
			s.notice("%s would write the datafile %s anew, which is not done: what is on disk may be out of date", w.Place, w.name)
			return
		}
	}
}
