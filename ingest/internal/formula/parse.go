// Package formula parses and evaluates expressions over time series, such as
// "100 * hp_cycle(log(gdp), 1600)".
package formula

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/suggest"
)

const (
	maxLength = 10_000
	maxDepth  = 100
)

// An Error is a mistake at one place in a formula.
type Error struct {
	Column int // in characters, from 1
	Cause  string
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Cause) }

func errorAt(column int, format string, args ...any) *Error {
	return &Error{column, fmt.Sprintf(format, args...)}
}

// A Reference is a name that a formula uses.
type Reference struct {
	Name   string
	Column int
}

// An Expression is a parsed formula.
type Expression struct {
	root       node
	References []Reference
}

// A call applies a function or an operator.
type call struct {
	name     string
	function function
	args     []node
	column   int
}

var (
	namePattern   = regexp.MustCompile(`^[\pL_][\pL\pN_]*`)
	numberPattern = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`)
)

// IsName reports whether a formula can refer to text.
func IsName(text string) bool { return text != "" && namePattern.FindString(text) == text }

// Parse reads a formula. Its error is an *Error.
func Parse(text string) (*Expression, error) {
	if len(text) > maxLength {
		return nil, errorAt(1, "the formula is longer than %d bytes", maxLength)
	}
	p := parser{rest: text, column: 1}
	p.advance(0)
	root, err := p.sum()
	if err != nil {
		return nil, err
	}
	if p.rest != "" {
		return nil, p.expected("an operator")
	}
	return &Expression{root, p.references}, nil
}

type parser struct {
	rest       string // what is left to read, with no space in front
	column     int
	depth      int
	references []Reference
}

func (p *parser) advance(bytes int) {
	rest := strings.TrimLeftFunc(p.rest[bytes:], unicode.IsSpace)
	p.column += utf8.RuneCountInString(p.rest[:len(p.rest)-len(rest)])
	p.rest = rest
}

// take consumes the next character if it is one of those given.
func (p *parser) take(characters string) (string, bool) {
	if p.rest == "" || strings.IndexByte(characters, p.rest[0]) < 0 {
		return "", false
	}
	taken := p.rest[:1]
	p.advance(1)
	return taken, true
}

func (p *parser) expected(what string) error {
	if p.rest == "" {
		return errorAt(p.column, "expected %s, but the formula ends", what)
	}
	found, _ := utf8.DecodeRuneInString(p.rest)
	return errorAt(p.column, "expected %s, found %q", what, found)
}

func (p *parser) sum() (node, error)     { return p.chain("+-", p.product) }
func (p *parser) product() (node, error) { return p.chain("*/", p.signed) }

// chain reads operands joined by operators of one precedence, from the left.
func (p *parser) chain(symbols string, operand func() (node, error)) (node, error) {
	left, err := operand()
	for err == nil {
		column := p.column
		symbol, found := p.take(symbols)
		if !found {
			break
		}
		var right node
		right, err = operand()
		left = operation(symbol, left, right, column)
	}
	return left, err
}

func operation(symbol string, left, right node, column int) node {
	return call{symbol, operators[symbol], []node{left, right}, column}
}

// signed reads a power with any signs before it, so that -x^2 is -(x^2).
func (p *parser) signed() (node, error) {
	if p.depth++; p.depth > maxDepth {
		return nil, errorAt(p.column, "the formula is nested more than %d deep", maxDepth)
	}
	defer func() { p.depth-- }()
	column := p.column
	if sign, found := p.take("+-"); found {
		operand, err := p.signed()
		return operation(sign, Value{}, operand, column), err
	}
	base, err := p.operand()
	if err != nil {
		return nil, err
	}
	column = p.column
	if _, found := p.take("^"); !found {
		return base, nil
	}
	exponent, err := p.signed()
	return operation("^", base, exponent, column), err
}

func (p *parser) operand() (node, error) {
	column := p.column
	if _, found := p.take("("); found {
		inner, err := p.sum()
		if err != nil {
			return nil, err
		}
		if _, found := p.take(")"); !found {
			return nil, p.expected(`")"`)
		}
		return inner, nil
	}
	if text := numberPattern.FindString(p.rest); text != "" {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, errorAt(column, "%s is too large a number", text)
		}
		p.advance(len(text))
		return Value{number: number}, nil
	}
	name := namePattern.FindString(p.rest)
	if name == "" {
		return nil, p.expected("a number, a name or a function")
	}
	p.advance(len(name))
	if _, found := p.take("("); found {
		return p.call(name, column)
	}
	p.references = append(p.references, Reference{name, column})
	return Reference{name, column}, nil
}

func (p *parser) call(name string, column int) (node, error) {
	f, known := functions[name]
	if !known {
		hint := suggest.Hint(name, slices.Sorted(maps.Keys(functions)))
		if strings.HasPrefix(p.rest, "-") && hint == "" {
			hint = fmt.Sprintf("; a lag is written lag(%s, 1)", name)
		}
		return nil, errorAt(column, "unknown function %q%s", name, hint)
	}
	c := call{name: name, function: f, column: column}
	for separator := ","; separator == ","; {
		if len(c.args) == len(f.params) {
			return nil, errorAt(p.column, "too many arguments: write %s(%s)", name, f.usage)
		}
		arg, err := p.argument(f.params[len(c.args)])
		if err != nil {
			return nil, err
		}
		c.args = append(c.args, arg)
		var found bool
		if separator, found = p.take(",)"); !found {
			return nil, p.expected(`"," or ")"`)
		}
	}
	if len(c.args) < len(f.params)-f.optional {
		return nil, errorAt(column, "too few arguments: write %s(%s)", name, f.usage)
	}
	return c, nil
}

// argument reads a period as plain text, where one is due, so that 2002-01 is not a subtraction.
func (p *parser) argument(k kind) (node, error) {
	if k != aPeriod {
		return p.sum()
	}
	length := strings.IndexAny(p.rest+")", ",)")
	period, err := data.ParsePeriod(strings.Trim(p.rest[:length], `'" `))
	if err != nil || period.Frequency() == data.Undated {
		return nil, errorAt(p.column, "expected a period such as 2002Q1, 2002-01 or 2002-01-31, found %q", p.rest[:length])
	}
	p.advance(length)
	return Value{period: period}, nil
}
