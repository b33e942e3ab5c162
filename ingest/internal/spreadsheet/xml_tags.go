package spreadsheet

import (
	"html"
	"strconv"
	"strings"
)

// markup steps through the tags of XML or HTML. It checks nothing, and so is many times faster than encoding/xml.
type markup struct {
	rest       string
	name       string // without a namespace; "/row" for a closing tag
	attributes string
	empty      bool // as in <c/>
}

func (m *markup) next() bool {
	for {
		_, after, found := strings.Cut(m.rest, "<")
		if !found {
			return false
		}
		if strings.HasPrefix(after, "!--") {
			_, m.rest, _ = strings.Cut(after, "-->")
			continue
		}
		end := tagEnd(after)
		if end < 0 {
			return false
		}
		m.rest = after[end+1:]
		m.split(after[:end])
		return true
	}
}

// tagEnd finds the ">" that closes a tag; an attribute may hold one too.
func tagEnd(s string) int {
	quoted := false
	for i := range len(s) {
		if s[i] == '"' {
			quoted = !quoted
		} else if s[i] == '>' && !quoted {
			return i
		}
	}
	return -1
}

func (m *markup) split(tag string) {
	tag, m.empty = strings.CutSuffix(tag, "/")
	end, colon := 0, -1
	for ; end < len(tag) && tag[end] > ' '; end++ {
		if tag[end] == ':' {
			colon = end
		}
	}
	m.name, m.attributes = tag[colon+1:end], tag[end:]
	if colon >= 0 && tag[0] == '/' {
		m.name = "/" + m.name
	}
}

// text returns what stands between this tag and the next.
func (m *markup) text() string {
	text, _, _ := strings.Cut(m.rest, "<")
	return html.UnescapeString(text)
}

// attribute returns the value of an attribute, whatever its namespace.
func (m *markup) attribute(name string) string {
	for rest := m.attributes; ; {
		key, after, found := strings.Cut(rest, "=")
		if after = strings.TrimSpace(after); !found || after == "" {
			return ""
		}
		var value string
		if after[0] == '"' || after[0] == '\'' {
			value, rest, _ = strings.Cut(after[1:], after[:1])
		} else {
			value, rest, _ = strings.Cut(after, " ")
		}
		if key = strings.TrimSpace(key); strings.EqualFold(key[strings.IndexByte(key, ':')+1:], name) {
			return html.UnescapeString(value)
		}
	}
}

// integer returns an attribute that is a whole number, or 0.
func (m *markup) integer(name string) int {
	text := m.attribute(name)
	if text == "" {
		return 0
	}
	n, _ := strconv.Atoi(text)
	return n
}
