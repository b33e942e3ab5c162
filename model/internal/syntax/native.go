package syntax

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/source"
)

// nativeLine parses the rest of the line as MATLAB.
func (p *parser) nativeLine() []Statement {
	statements, end := natives(p.body, int(p.tok.Pos))
	p.seek(end)
	return statements
}

var verbatimEnd = regexp.MustCompile(`(?i)\bend\s*;`)

func (p *parser) verbatim() []Statement {
	head := p.keyword()
	start := p.tok.end
	p.expect(";")
	bounds := verbatimEnd.FindStringIndex(p.body[start:])
	if bounds == nil {
		p.failAt(head.Pos, "this verbatim block has no `end;`")
		return nil
	}
	var statements []Statement
	body := p.body[:start+bounds[0]]
	for i := skipBlank(body, start); i < len(body); i = skipBlank(body, i) {
		var line []Statement
		line, i = natives(body, i)
		statements = append(statements, line...)
	}
	p.seek(start + bounds[1])
	return statements
}

// natives splits the MATLAB line at offset i into statements, and returns where it ends. Comments and
// continuations become blanks of the same length, so that offsets still point into s.
func natives(s string, i int) ([]Statement, int) {
	var statements []Statement
	var code []byte
	flush := func() {
		for text := strings.TrimLeft(string(code), " \t"); text != ""; {
			length := len(text)
			if slices.Contains(leading, text[:nameEnd(text, 0)]) {
				length = matlab.HeadLength(text)
			}
			if piece := strings.TrimSpace(text[:length]); piece != "" {
				statements = append(statements, native(piece, source.Pos(i-len(text))))
			}
			text = text[length:]
		}
		code = code[:0]
	}
	for depth := 0; i < len(s) && s[i] != '\n'; {
		end, blank := nativePiece(s, i)
		switch c := s[i]; {
		case blank:
			code = append(code, strings.Repeat(" ", end-i)...)
		case depth <= 0 && (c == ';' || c == ','):
			flush()
		default:
			depth += bracket(c)
			code = append(code, s[i:end]...)
		}
		if i = end; depth > 0 && i < len(s) && s[i] == '\n' { // a matrix goes on in the next line
			code = append(code, ';')
			i++
		}
	}
	flush()
	return statements, i
}

func bracket(c byte) int {
	switch c {
	case '(', '[', '{':
		return 1
	case ')', ']', '}':
		return -1
	}
	return 0
}

// nativePiece returns the end of the comment, string or single byte at i, and whether it is a comment.
func nativePiece(s string, i int) (end int, blank bool) {
	c, rest := s[i], s[i:]
	transposes := i > 0 && (isLetter(s[i-1]) || isDigit(s[i-1]) || strings.IndexByte(")]}.'", s[i-1]) >= 0)
	switch {
	case c == '%', strings.HasPrefix(rest, "//"):
		return lineEnd(s, i), true
	case strings.HasPrefix(rest, "..."):
		return min(lineEnd(s, i)+1, len(s)), true
	case strings.HasPrefix(rest, "/*"):
		if n := strings.Index(rest[2:], "*/"); n >= 0 {
			return i + n + 4, true
		}
		return len(s), true
	case c == '"', c == '\'' && !transposes:
		end = i + 1
		for {
			end = span(s, end, func(b byte) bool { return b != c && b != '\n' })
			if end == len(s) || s[end] != c {
				return end, false
			}
			if end++; end == len(s) || s[end] != c {
				return end, false
			}
			end++ // a doubled quote stands for itself
		}
	}
	return i + 1, false
}

var (
	// leading keywords may have a statement after their head, with no comma between.
	leading = strings.Fields("if elseif else for parfor while try catch switch case otherwise")
	target  = regexp.MustCompile(`[A-Za-z_][\w.]*`)
)

func native(code string, pos source.Pos) *Native {
	n := &Native{Word: Word{pos, code[:nameEnd(code, 0)]}, Code: code}
	switch equals := assignmentSign(code); {
	case equals < 0 && (n.Text == "for" || n.Text == "parfor"): // for (k = 1:3)
		n.Targets = target.FindAllString(code[len(n.Text):], 1)
	case equals < 0:
	case code[0] == '[' || slices.Contains(leading, n.Text):
		n.Targets = target.FindAllString(code[len(n.Text):equals], -1)
	default:
		n.Targets = target.FindAllString(code[:equals], 1)
		if len(n.Targets) == 1 && n.Targets[0] == strings.TrimSpace(code[:equals]) {
			n.Value = strings.TrimSpace(code[equals+1:])
		}
	}
	return n
}

// assignmentSign returns the offset of the = that makes code an assignment, or -1.
func assignmentSign(code string) int {
	for i, depth := 0, 0; i < len(code); i, _ = nativePiece(code, i) {
		depth += bracket(code[i])
		if code[i] == '=' && depth == 0 && i > 0 && !strings.Contains("<>~!=", code[i-1:i]) && !strings.HasPrefix(code[i:], "==") {
			return i
		}
	}
	return -1
}
