package config

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
)

// checkKeys finds the first key that the layout has no place for. The decoder's own list would
// not do: it ignores letter case, and cannot say which keys were possible.
func (d *document) checkKeys() error {
	for _, key := range d.meta.Keys() {
		t := reflect.TypeFor[layout[jobLayout]]()
		for i, name := range key {
			var err error
			if t, err = child(t, name); err != nil {
				return &keyError{key[:i+1], err}
			}
		}
		// The decoder passes over a plain value where it wants a map.
		if t.Kind() == reflect.Map && d.meta.Type(key...) != "Hash" {
			return &keyError{key, fmt.Errorf("this must be a table, as in [%s]", key)}
		}
	}
	return nil
}

// child returns the type that the key name has inside a value of type t.
func child(t reflect.Type, name string) (reflect.Type, error) {
	for t.Kind() == reflect.Slice || t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() == reflect.Map {
		return t.Elem(), nil
	}
	var known []string
	for _, f := range fields(t) {
		if keyOf(f) == name {
			return f.Type, nil
		}
		known = append(known, keyOf(f))
	}
	if known == nil {
		return nil, errors.New("unknown key: the one above it takes a value, not a table")
	}
	hint := suggest.Hint(name, known)
	if hint == "" {
		slices.Sort(known)
		hint = "; the keys here are " + strings.Join(known, ", ")
	}
	return nil, errors.New("unknown key" + hint)
}

// fields lists the fields of t that are keys. A type that is read from text has none.
func fields(t reflect.Type) []reflect.StructField {
	if t.Kind() != reflect.Struct || reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		return nil
	}
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool {
		key := keyOf(f)
		return key == "" || key == "-"
	})
}

func keyOf(f reflect.StructField) string {
	key, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
	return key
}
