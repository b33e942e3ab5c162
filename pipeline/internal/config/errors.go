package config

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/lastro/lastro/internal/badinput"
)

// A keyError is a mistake at a key.
type keyError struct {
	key toml.Key
	err error
}

func (e *keyError) Error() string { return fmt.Sprintf("%s: %v", e.key, e.err) }
func (e *keyError) Unwrap() error { return e.err }

// at places err at key, or below it when err has a key already. at(key, nil) is nil.
func at(key string, err error) error {
	if err == nil {
		return nil
	}
	var k *keyError
	if errors.As(err, &k) {
		return &keyError{append(toml.Key{key}, k.key...), k.err}
	}
	return &keyError{toml.Key{key}, err}
}

// locate puts the file and the line of its key before err.
func (d *document) locate(err error) error {
	var k *keyError
	if errors.As(err, &k) {
		if line := d.line(k.key); line > 0 {
			return badinput.Errorf("%s:%d: %w", d.name, line, err)
		}
	}
	return badinput.Errorf("%s: %w", d.name, err)
}

// line returns the line of key, of the first key below it, or of the nearest above; else 0.
func (d *document) line(key toml.Key) int {
	for ; len(key) > 0; key = key[:len(key)-1] {
		if line := d.exactLine(key); line > 0 {
			return line
		}
		if below := d.children(key...); len(below) > 0 {
			return d.line(append(key[:len(key):len(key)], below[0]))
		}
	}
	return 0
}

// refusal makes the decoder report a key's position, which it gives out in no other way.
type refusal struct{}

func (refusal) UnmarshalTOML(any) error { return errors.ErrUnsupported }

func (d *document) exactLine(key toml.Key) int {
	var value toml.Primitive
	meta, err := toml.Decode(d.text, &value)
	if err != nil {
		return 0
	}
	for _, name := range key {
		var table map[string]toml.Primitive
		_ = meta.PrimitiveDecode(value, &table) // Anything but a table leaves it empty.
		var found bool
		if value, found = table[name]; !found {
			return 0
		}
	}
	var refused toml.ParseError
	if errors.As(meta.PrimitiveDecode(value, &refusal{}), &refused) {
		return refused.Position.Line
	}
	return 0
}

var (
	typeError = regexp.MustCompile(`^toml: line (\d+) \(last key "(.*?)"\): (.*)$`)
	wrongType = regexp.MustCompile(`^(?:incompatible types: TOML value has type (.+); destination has type (.+)|type mismatch for .*: expected (table) but found .*)$`)
	typeWords = strings.NewReplacer(
		"string", "text in quotes", "boolean", "true or false", "integer", "a whole number", "float", "a number",
		"slice", "a list in [brackets]", "primitive (string-like)", "text in quotes", "table", "a table", "map", "a table")
)

// decodeError rewords the decoder's errors as file:line: key: cause.
func (d *document) decodeError(err error) error {
	var syntax toml.ParseError
	if errors.As(err, &syntax) {
		key := ""
		if syntax.LastKey != "" {
			key = syntax.LastKey + ": "
		}
		return badinput.Errorf("%s:%d: %s%s%s", d.name, syntax.Position.Line, key, syntax.Message, d.typingHint(syntax.Position.Line))
	}
	m := typeError.FindStringSubmatch(err.Error())
	if m == nil {
		return badinput.Errorf("%s: %s", d.name, strings.TrimPrefix(err.Error(), "toml: "))
	}
	cause := m[3]
	if t := wrongType.FindStringSubmatch(cause); t != nil {
		cause = "this must be " + typeWords.Replace(t[2]+t[3])
	}
	return badinput.Errorf("%s:%s: %s: %s", d.name, m[1], m[2], cause)
}

var (
	barePeriod   = regexp.MustCompile(`=\s*\[?\s*\d{4}[QqMm]\d`)
	decimalComma = regexp.MustCompile(`^[^\[{"]*=\s*-?\d+,\d`)
)

// typingHint names the slips of the hand that TOML's own message leaves obscure.
func (d *document) typingHint(line int) string {
	lines := strings.Split(d.text, "\n")
	if line < 1 || line > len(lines) {
		return ""
	}
	switch text := lines[line-1]; {
	case strings.ContainsAny(text, "“”‘’"):
		return `; the line has curly quotes, and TOML takes only straight ones (")`
	case strings.HasPrefix(text, "```"):
		return "; remove the lines of backticks, which come from Markdown"
	case strings.Contains(text, `\`):
		return `; write a path with / or between 'single quotes'`
	case barePeriod.MatchString(text):
		return `; a period goes between quotes, as in "2019Q4"`
	case decimalComma.MatchString(text):
		return "; a number takes a decimal point, not a comma"
	}
	return ""
}
