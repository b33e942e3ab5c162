package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/internal/textfile"
	"github.com/lastro/lastro/runs"
)

// layout is the file as TOML holds it. Jobs are first read as toml.Primitive, so that one can be
// decoded on top of the job that it extends.
type layout[J jobLayout | toml.Primitive] struct {
	Run       Run                          `toml:"run"`
	Providers ingest.Providers             `toml:"providers"`
	Series    map[string]ingest.SeriesSpec `toml:"series"`
	Jobs      map[string]J                 `toml:"jobs"`
}

// jobLayout adds to a job's settings the tables whose order counts.
type jobLayout struct {
	runs.Settings
	Extends          string                `toml:"extends"`
	DefineByName     map[string]string     `toml:"define"`
	ObservableByName map[string]string     `toml:"observables"`
	PriorByName      map[string]runs.Prior `toml:"priors"`
}

// A document is one file while it is being read.
type document struct {
	name, text string
	meta       toml.MetaData
	layout[toml.Primitive]
}

func parse(name string, content []byte, folder Folder) (*File, error) {
	d := &document{name: name, text: plainSpaces(textfile.Decode(content))}
	var err error
	if d.meta, err = toml.Decode(d.text, &d.layout); err != nil {
		return nil, d.decodeError(err)
	}
	if err := d.checkKeys(); err != nil {
		return nil, d.locate(err)
	}
	f := &File{Name: name, Folder: folder, Run: d.Run, Providers: d.Providers, Series: d.Series}
	if err := f.Providers.Validate(); err != nil {
		return nil, d.locate(at("providers", err))
	}
	for _, name := range slices.Sorted(maps.Keys(f.Series)) {
		spec := f.Series[name]
		spec.Source = strings.ToLower(spec.Source)
		if err := spec.Validate(); err != nil {
			return nil, d.locate(at("series", at(name, err)))
		}
		spec.Path = folder.Path(spec.Path)
		f.Series[name] = spec
	}
	for _, name := range d.children("jobs") {
		j, err := d.job(f, name)
		if err != nil {
			return nil, err
		}
		f.Jobs = append(f.Jobs, j)
	}
	if err := f.completeRun(); err != nil {
		return nil, d.locate(at("run", err))
	}
	return f, nil
}

// A string, a comment, or a no-break space outside both.
var stringOrSpace = regexp.MustCompile(`(?s)"""(?:\\.|[^\\])*?"""|'''.*?'''|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|\x{a0}`)

// plainSpaces undoes the no-break spaces that come with text pasted from a web page.
func plainSpaces(text string) string {
	if !strings.Contains(text, "\u00a0") {
		return text
	}
	return stringOrSpace.ReplaceAllStringFunc(text, func(token string) string {
		if token == "\u00a0" {
			return " "
		}
		return token
	})
}

// completeRun checks [run], and fills in the defaults that depend on where the file is.
func (f *File) completeRun() error {
	if f.Run.Keep < 0 {
		return at("keep", fmt.Errorf("%d is negative", f.Run.Keep))
	}
	if s := f.Run.CheckpointSeconds; !(s >= 0 && s <= 86400) {
		return at("checkpoint_seconds", fmt.Errorf("%v is not between 0 and a day", s))
	}
	names := f.JobNames()
	for _, name := range f.Run.Jobs {
		if !slices.Contains(names, name) {
			return at("jobs", fmt.Errorf("there is no job %q%s", name, suggest.Hint(name, names)))
		}
	}
	if f.Run.Jobs == nil {
		for _, j := range f.Jobs {
			if j.Model != "" {
				f.Run.Jobs = append(f.Run.Jobs, j.Name)
			}
		}
	}
	f.Run.CheckpointSeconds = cmp.Or(f.Run.CheckpointSeconds, 2)
	f.Run.Out, f.Run.Metrics = f.Folder.Path(cmp.Or(f.Run.Out, "runs")), f.Folder.Path(f.Run.Metrics)
	f.Providers.Store = f.Folder.Path(cmp.Or(f.Providers.Store, "vintages"))
	return nil
}

// job decodes a job on top of its ancestors and checks the result.
func (d *document) job(f *File, name string) (runs.Settings, error) {
	line, err := d.lineage(name)
	if err != nil {
		return runs.Settings{}, err
	}
	var l jobLayout
	for _, ancestor := range line {
		d.clearLists(reflect.ValueOf(&l.Settings).Elem(), "jobs", ancestor)
		if err := d.meta.PrimitiveDecode(d.Jobs[ancestor], &l); err != nil {
			return runs.Settings{}, d.decodeError(err)
		}
	}
	j := l.Settings
	j.Name, j.Sampler.Name = name, strings.ToLower(j.Sampler.Name)
	if j.Gate.Enabled == nil && j.End.Latest {
		j.Gate.Enabled = new(true)
	}
	for _, key := range d.inherited(line, "define") {
		j.Define = append(j.Define, ingest.Formula{Name: key, Text: l.DefineByName[key]})
	}
	for _, key := range d.inherited(line, "observables") {
		j.Observables = append(j.Observables, ingest.Formula{Name: key, Text: l.ObservableByName[key]})
	}
	for _, key := range d.inherited(line, "priors") {
		p := l.PriorByName[key]
		p.Parameter = key
		j.Priors = append(j.Priors, p)
	}
	err = checkJob(j)
	if err == nil && len(j.Observables) > 0 {
		err = placeFormula(f.Recipe(j).Validate())
	}
	if err != nil {
		return runs.Settings{}, d.locate(at("jobs", at(d.owner(line, err), err)))
	}
	return j, nil
}

func placeFormula(err error) error {
	var bad *ingest.FormulaError
	if !errors.As(err, &bad) {
		return err
	}
	if bad.Observable {
		return at("observables", at(bad.Name, err))
	}
	return at("define", at(bad.Name, err))
}

// lineage lists the jobs that name extends, eldest first and name last.
func (d *document) lineage(name string) ([]string, error) {
	line := []string{name}
	for {
		var l jobLayout
		if err := d.meta.PrimitiveDecode(d.Jobs[line[0]], &l); err != nil {
			return nil, d.decodeError(err)
		}
		var err error
		switch _, known := d.Jobs[l.Extends]; {
		case l.Extends == "":
			return line, nil
		case !known:
			err = fmt.Errorf("there is no job %q%s", l.Extends, suggest.Hint(l.Extends, d.children("jobs")))
		case slices.Contains(line, l.Extends):
			err = fmt.Errorf("these jobs extend one another: %s", strings.Join(line, ", "))
		}
		if err != nil {
			return nil, d.locate(at("jobs", at(line[0], at("extends", err))))
		}
		line = slices.Insert(line, 0, l.Extends)
	}
}

// owner returns the youngest job of the line that sets the key which err is about.
func (d *document) owner(line []string, err error) string {
	var k *keyError
	if errors.As(err, &k) {
		for _, name := range slices.Backward(line) {
			if d.meta.IsDefined(slices.Concat([]string{"jobs", name}, k.key)...) {
				return name
			}
		}
	}
	return line[len(line)-1]
}

// inherited lists the keys of a job's table over its whole line, in order of first mention.
func (d *document) inherited(line []string, table string) []string {
	var keys []string
	for _, name := range line {
		keys = append(keys, d.children("jobs", name, table)...)
	}
	return distinct(keys)
}

// children lists the keys directly below a table, in file order.
func (d *document) children(table ...string) []string {
	var names []string
	for _, key := range d.meta.Keys() {
		if len(key) > len(table) && slices.Equal(key[:len(table)], table) {
			names = append(names, key[len(table)])
		}
	}
	return distinct(names)
}

func distinct(names []string) []string {
	seen := make(map[string]bool, len(names))
	return slices.DeleteFunc(names, func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}

// clearLists empties the lists of v that the table sets again. The decoder would otherwise keep
// inherited fields inside their elements.
func (d *document) clearLists(v reflect.Value, table ...string) {
	for _, f := range fields(v.Type()) {
		key := slices.Concat(table, []string{keyOf(f)})
		if !d.meta.IsDefined(key...) {
			continue
		}
		switch field := v.FieldByName(f.Name); field.Kind() {
		case reflect.Slice:
			field.SetZero()
		case reflect.Struct:
			d.clearLists(field, key...)
		}
	}
}
