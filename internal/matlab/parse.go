package matlab

import (
	"fmt"
	"slices"
	"strings"
)

// parser stops at its first error, by a panic that guard turns into a result.
type parser struct {
	lexer
	unit                  *unit
	depth, nodes, numbers int
	subscripts            int // how many are open, since end means something else in one
}

func newParser(name, source string, line int) *parser {
	p := &parser{lexer: lexer{rest: source, line: line}, unit: &unit{name: name}}
	p.advance()
	return p
}

func (p *parser) file() *unit {
	p.unit.script = p.block()
	for p.acceptWord("function") {
		p.unit.functions = append(p.unit.functions, p.function())
		p.acceptWord("end", "endfunction")
		p.skipSeparators()
	}
	if p.kind != endOfFile {
		p.unexpected()
	}
	return p.unit
}

func (p *parser) function() *function {
	f := &function{in: p.unit}
	if p.accept("[") {
		f.results = p.names("]")
		p.expect("=")
	} else if p.peek().is("=") {
		f.results = []string{p.name()}
		p.advance()
	}
	if f.name = p.name(); p.accept("(") {
		f.parameters = p.names(")")
	}
	f.body = p.block()
	return f
}

func (p *parser) names(closing string) []string {
	var names []string
	for ; !p.accept(closing); p.accept(",") {
		if p.accept("~") {
			names = append(names, "~")
		} else {
			names = append(names, p.name())
		}
	}
	return names
}

var (
	ends     = strings.Fields("end endif endfor endwhile endswitch end_try_catch")
	dividers = append(strings.Fields("else elseif case otherwise catch function endfunction"), ends...)
	jumps    = map[string]statementKind{"break": breakStatement, "continue": continueStatement, "return": returnStatement}
)

func (p *parser) block() []statement {
	defer p.nest()()
	var body []statement
	for p.skipSeparators(); p.kind != endOfFile && !p.atWord(dividers...); p.skipSeparators() {
		p.count()
		body = append(body, p.statement())
	}
	return body
}

func (p *parser) statement() statement {
	s := statement{line: p.token.line}
	opening := p.text
	switch {
	case p.acceptWord("if"):
		s.kind, s.clauses = ifStatement, []clause{p.clause(false)}
		p.alternatives(&s, "elseif", "else")
	case p.acceptWord("switch"):
		s.kind, s.value = switchStatement, p.expression(false)
		p.skipSeparators()
		p.alternatives(&s, "case", "otherwise")
	case p.acceptWord("while"):
		s.kind, s.clauses = whileStatement, []clause{p.clause(false)}
	case p.acceptWord("for", "parfor"):
		p.loopHead(&s)
		s.clauses = []clause{{body: p.block()}}
	case p.acceptWord("try"):
		s.kind, s.clauses = tryStatement, []clause{{body: p.block()}, {}}
		if p.acceptWord("catch") {
			if p.kind == nameToken && p.peek().kind == endOfLine {
				s.names = []string{p.name()}
			}
			s.clauses[1].body = p.block()
		}
	default:
		if p.simple(&s); !p.atStatementEnd() && !p.atWord(dividers...) {
			p.unexpected()
		}
		return s
	}
	if !p.acceptWord(ends...) {
		p.failf("the %s on line %d has no end", opening, s.line)
	}
	return s
}

// clause reads a test and its block. Code that `if false` or `while 0` switches off mentions nothing.
func (p *parser) clause(isCase bool) clause {
	off := !isCase && (p.atWord("false") || p.kind == numberToken && p.number == 0)
	test := p.expression(false)
	before := len(p.unit.mentions)
	body := p.block()
	if off && test.args == nil {
		p.unit.mentions = p.unit.mentions[:before]
	}
	return clause{test, body}
}

func (p *parser) alternatives(s *statement, next, last string) {
	for p.acceptWord(next) {
		s.clauses = append(s.clauses, p.clause(next == "case"))
	}
	if p.acceptWord(last) {
		s.clauses = append(s.clauses, clause{body: p.block()})
	}
}

func (p *parser) loopHead(s *statement) {
	bracketed := p.accept("(")
	s.kind, s.names = forStatement, []string{p.name()}
	p.expect("=")
	if s.value = p.expression(false); bracketed {
		p.expect(")")
	}
}

// simple reads a statement that has no block.
func (p *parser) simple(s *statement) {
	jump, jumping := jumps[p.text]
	switch {
	case p.kind == nameToken && jumping:
		s.kind = jump
		p.advance()
	case p.atWord("global", "persistent"):
		if s.kind = globalStatement; p.name() == "persistent" {
			s.kind = persistentStatement
		}
		for p.kind == nameToken {
			s.names = append(s.names, p.name())
		}
	case p.atCommand():
		s.value = p.command()
	default:
		if s.value = p.expression(false); p.accept("=") {
			s.kind, s.targets = assignStatement, p.targets(s.value)
			s.value = p.expression(false)
		}
	}
}

func (p *parser) targets(left *node) []*node {
	targets := []*node{left}
	if left.kind == matrixNode && len(left.args) == 1 && left.args[0].kind == rowNode {
		targets = left.args[0].args
	}
	for _, t := range targets {
		if root(t).kind != nameNode && t.kind != ignoredNode {
			p.failf("what is left of = cannot be assigned to")
		}
	}
	return targets
}

// root is the x of x.a(1).
func root(n *node) *node {
	for n.kind == parensNode || n.kind == bracesNode || n.kind == fieldNode {
		n = n.args[0]
	}
	return n
}

// atCommand reports whether the statement has the form of "close all" or "load ../raw.dat".
func (p *parser) atCommand() bool {
	next := p.peek()
	if p.kind != nameToken || !next.spaced || next.atStatementEnd() {
		return false
	}
	return next.kind != symbolToken || !next.is("=") && !next.is("(") && (p.text == "load" || p.text == "save" || harmless[p.text])
}

// command reads the words up to the end of the statement as the text arguments of a call.
func (p *parser) command() *node {
	call := p.node(parensNode, "", p.mention(nameNode, p.text))
	for p.skipBlanks(); p.rest != "" && !strings.Contains("\n;,", p.rest[:1]); p.skipBlanks() {
		if (p.rest[0] != '\'' && p.rest[0] != '"') || !p.scanText() {
			size := strings.IndexAny(p.rest, " \t\n;,%")
			if size < 0 {
				size = len(p.rest)
			}
			p.text, p.rest = p.rest[:size], p.rest[size:]
		}
		call.args = append(call.args, p.mention(constantNode, p.text))
	}
	p.advance()
	return call
}

func (l *lexer) atStatementEnd() bool {
	return l.kind == endOfFile || l.kind == endOfLine || l.is(";") || l.is(",")
}

func (p *parser) skipSeparators() {
	for p.kind != endOfFile && p.atStatementEnd() {
		p.advance()
	}
}

func (p *parser) atWord(words ...string) bool {
	return p.kind == nameToken && slices.Contains(words, p.text)
}

func (p *parser) acceptWord(words ...string) bool { return p.advanceIf(p.atWord(words...)) }
func (p *parser) accept(symbol string) bool       { return p.advanceIf(p.is(symbol)) }

func (p *parser) advanceIf(found bool) bool {
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected()
	}
}

func (p *parser) name() string {
	name := p.text
	if !p.advanceIf(p.kind == nameToken) {
		p.unexpected()
	}
	return name
}

func (p *parser) nest() (leave func()) {
	if p.depth++; p.depth > maxNesting {
		p.failf("brackets and blocks nest more than %d deep, which is the limit", maxNesting)
	}
	return func() { p.depth-- }
}

func (p *parser) count() {
	if p.nodes++; p.nodes > maxNodes {
		p.failf("the file has more than %d terms, which is the limit", maxNodes)
	}
}

func (p *parser) unexpected() {
	if p.kind == endOfFile {
		p.failf("the file ends inside an expression")
	}
	panic(&Error{p.unit.name, p.token.line, Unsupported, fmt.Errorf("unexpected %.40q", p.text)})
}

func (p *parser) failf(format string, args ...any) {
	panic(&Error{p.unit.name, p.token.line, Mistake, fmt.Errorf(format, args...)})
}
