package matlab

import (
	"slices"
	"strconv"
	"strings"
)

type kind uint8

const (
	endOfFile kind = iota
	endOfLine
	numberToken
	nameToken
	textToken
	symbolToken
)

type token struct {
	kind      kind
	text      string
	number    float64
	spaced    bool // a blank comes before it, which separates elements inside [ ]
	line      int
	remaining int // the length of the source from this token on
}

var pairs = strings.Fields(".* ./ .^ .' == ~= != <= >= && ||")

// lexer is a value, so a copy of it is a place to come back to.
type lexer struct {
	token
	rest string
	line int
}

func (l *lexer) is(symbol string) bool { return l.kind == symbolToken && l.text == symbol }

func (l *lexer) advance() {
	afterOperand := l.kind == numberToken || l.kind == nameToken || l.is(")") || l.is("]") || l.is("}") || l.is("'") || l.is(".'")
	spaced := l.skipBlanks()
	l.token = token{kind: symbolToken, spaced: spaced, line: l.line, remaining: len(l.rest)}
	size := 1
	switch s := l.rest; {
	case s == "":
		l.kind, size = endOfFile, 0
	case s[0] == '\n':
		l.kind = endOfLine
		l.line++
	case isDigit(s[0]) || (len(s) > 1 && s[0] == '.' && isDigit(s[1])):
		size = l.scanNumber()
	case isLetter(s[0]):
		l.kind = nameToken
		for size < len(s) && (isLetter(s[size]) || isDigit(s[size])) {
			size++
		}
	case s[0] == '"' || (s[0] == '\'' && (spaced || !afterOperand)):
		if l.scanText() {
			return
		}
	case len(s) > 1 && slices.Contains(pairs, s[:2]):
		size = 2
	}
	l.text, l.rest = l.rest[:size], l.rest[size:]
}

// scanText reads a string, in which a doubled quote stands for itself.
func (l *lexer) scanText() bool {
	s, quote := l.rest, l.rest[:1]
	for end := 1; end < len(s) && s[end] != '\n'; end++ {
		if s[end] != s[0] {
			continue
		}
		if end++; !strings.HasPrefix(s[end:], quote) {
			l.kind, l.text, l.rest = textToken, strings.ReplaceAll(s[1:end-1], quote+quote, quote), s[end:]
			return true
		}
	}
	return false
}

// peek returns the lexer one token on.
func (l lexer) peek() *lexer {
	l.advance()
	return &l
}

// skipBlanks also skips comments and continuations.
func (l *lexer) skipBlanks() bool {
	for before := len(l.rest); ; {
		l.rest = strings.TrimLeft(l.rest, " \t")
		switch {
		case strings.HasPrefix(l.rest, "..."):
			_, l.rest, _ = strings.Cut(l.rest, "\n")
			l.line++
		case strings.HasPrefix(l.rest, "%"), strings.HasPrefix(l.rest, "#"):
			l.skipComment()
		default:
			return len(l.rest) < before
		}
	}
}

// skipComment stops before the line end, of this line or of a %{ ... %} block's last.
func (l *lexer) skipComment() {
	for depth := 0; ; l.line++ {
		line, rest, more := strings.Cut(l.rest, "\n")
		switch strings.TrimSpace(line) {
		case "%{", "#{":
			depth++
		case "%}", "#}":
			depth--
		}
		if depth <= 0 || !more {
			l.rest = l.rest[len(line):]
			return
		}
		l.rest = rest
	}
}

func (l *lexer) scanNumber() int {
	s, size := l.rest, 0
	digits := func() {
		for size < len(s) && isDigit(s[size]) {
			size++
		}
	}
	digits()
	if strings.HasPrefix(s[size:], ".") && !strings.HasPrefix(s[size:], "...") && (size+1 == len(s) || !strings.Contains("*/^'", s[size+1:size+2])) {
		size++
		digits()
	}
	if size < len(s) && strings.Contains("eEdD", s[size:size+1]) {
		if size++; size < len(s) && (s[size] == '+' || s[size] == '-') {
			size++
		}
		digits()
	}
	text := s[:size]
	if i := strings.IndexAny(text, "dD"); i >= 0 {
		text = text[:i] + "e" + text[i+1:]
	}
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		l.kind, l.number = numberToken, v
	}
	return size
}

func isDigit(b byte) bool  { return b >= '0' && b <= '9' }
func isLetter(b byte) bool { return b == '_' || (b|0x20 >= 'a' && b|0x20 <= 'z') }
