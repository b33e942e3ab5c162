package sovereign

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/BurntSushi/toml"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/regularfile"
	"github.com/lastro/lastro/internal/textfile"
)

// A File of parameters is TOML: an optional variant = "name", and a number for any parameter.
type File struct {
	Variant string
	Changes []Change // in the file's order
}

// A Change is a parameter's new value.
type Change struct {
	Name  string
	Value float64
}

// entry is one line of a File. The parser adds the line's number to its error.
type entry struct {
	key  string
	file *File
}

// UnmarshalTOML implements toml.Unmarshaler.
func (e *entry) UnmarshalTOML(given any) error {
	change := Change{Name: e.key}
	switch v := given.(type) {
	case int64:
		change.Value = float64(v)
	case float64:
		change.Value = v
	default:
		if name, isText := v.(string); isText && e.key == "variant" {
			e.file.Variant = name
			_, err := Preset(name)
			return err
		}
		return fmt.Errorf("%s must be a number; only variant is a text, and there are no tables", e.key)
	}
	e.file.Changes = append(e.file.Changes, change)
	return new(Parameters).Set(change.Name, change.Value)
}

// ReadFile reads and checks a file of parameters.
func ReadFile(path string) (File, error) {
	var f File
	content, err := regularfile.Read(path, 1<<20)
	if err != nil {
		return f, badinput.Wrap(err)
	}
	var entries map[string]toml.Primitive
	meta, err := toml.Decode(textfile.Decode(content), &entries)
	for _, key := range meta.Keys() {
		if err == nil {
			err = meta.PrimitiveDecode(entries[key[0]], &entry{key[0], &f})
		}
	}
	if err != nil {
		return f, badinput.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Parameters returns the variant, nk_default unless another is named, with the changes made in order.
// It also lists those changed that the variant does not have.
func (f File) Parameters() (p Parameters, idle []string, err error) {
	if p, err = Preset(cmp.Or(f.Variant, variants[0].name)); err != nil {
		return p, nil, err
	}
	for _, c := range f.Changes {
		if err := p.Set(c.Name, c.Value); err != nil {
			return p, nil, err
		}
		if _, used := p.Get(c.Name); !used {
			idle = append(idle, c.Name)
		}
	}
	return p, idle, p.Check()
}

// TOML returns the text of a File that turns the variant into p, to the last digit.
func (p *Parameters) TOML(variant string) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "variant = %q\n", variant)
	for name, v := range p.All() {
		text := strconv.FormatFloat(v, 'f', -1, 64)
		if math.IsInf(v, 1) {
			text = "inf"
		}
		fmt.Fprintf(&b, "%s = %s\n", name, text)
	}
	return b.Bytes()
}
