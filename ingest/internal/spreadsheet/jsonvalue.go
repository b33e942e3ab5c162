package spreadsheet

import (
	"encoding/json"
	"iter"
	"strings"
)

// jsonValue is the text of one valid JSON value. Walking the text keeps the order of keys,
// and spares the memory of a decoded tree.
type jsonValue string

func (v jsonValue) isObject() bool { return strings.HasPrefix(string(v), "{") }
func (v jsonValue) isArray() bool  { return strings.HasPrefix(string(v), "[") }
func (v jsonValue) isScalar() bool { return !v.isObject() && !v.isArray() }

// members yields an object's keys and values, or an array's values with empty keys.
func (v jsonValue) members() iter.Seq2[string, jsonValue] {
	return func(yield func(string, jsonValue) bool) {
		if v.isScalar() {
			return
		}
		for rest := string(v[1 : len(v)-1]); ; {
			var key, member jsonValue
			if v.isObject() {
				key, rest = cutValue(rest)
			}
			if member, rest = cutValue(rest); member == "" || !yield(key.cell().Text, member) {
				return
			}
		}
	}
}

// first returns the first member, or "".
func (v jsonValue) first() jsonValue {
	for _, member := range v.members() {
		return member
	}
	return ""
}

// get returns the member with the given key, or "".
func (v jsonValue) get(key string) jsonValue {
	for k, member := range v.members() {
		if k == key {
			return member
		}
	}
	return ""
}

func (v jsonValue) cell() Cell {
	switch {
	case v == "" || v == "null":
		return Cell{}
	case v[0] != '"':
		return Cell{string(v), v[0] == '-' || (v[0] >= '0' && v[0] <= '9')}
	case strings.IndexByte(string(v), '\\') < 0:
		return Cell{Text: string(v[1 : len(v)-1])}
	}
	var text string
	_ = json.Unmarshal([]byte(v), &text) // known to be valid
	return Cell{Text: text}
}

// cutValue splits off the next value, skipping the blanks, comma or colon before it.
func cutValue(s string) (jsonValue, string) {
	for s != "" && (s[0] <= ' ' || s[0] == ',' || s[0] == ':') {
		s = s[1:]
	}
	depth := 0
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case '"':
			for i++; s[i] != '"'; i++ {
				if s[i] == '\\' {
					i++
				}
			}
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		case ',', ':', ' ', '\t', '\n':
			if depth == 0 {
				return jsonValue(s[:i]), s[i:]
			}
		}
	}
	return jsonValue(s), ""
}
