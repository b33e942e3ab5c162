package syntax

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/model/internal/source"
)

// parser keeps its first error and then sees only the end of the text, so that every loop stops.
type parser struct {
	body       string
	base       source.Pos // where body lies in the whole text
	tok        token
	previous   int // where the last token ended
	failure    *failure
	declared   map[string]bool
	switching  map[string]*Declaration // by switching parameter
	matlab     bool
	inMatrix   bool // where a space can divide elements
	triangular bool // matrices are written as for Sigma_e
	depth      int
	terms      int
}

type failure struct {
	pos     source.Pos
	message string
}

// Parse returns the statements of text in order.
func Parse(text *source.Text) ([]Statement, error) {
	p := &parser{body: text.String(), declared: map[string]bool{}, switching: map[string]*Declaration{}}
	p.seek(0)
	var statements []Statement
	for p.more() {
		if !p.accept(";") {
			statements = append(statements, p.statement()...)
		}
	}
	if p.failure != nil {
		return nil, text.Errorf(p.failure.pos, "%s", p.failure.message)
	}
	return statements, nil
}

func (p *parser) failAt(pos source.Pos, format string, args ...any) {
	if p.failure == nil {
		p.failure = &failure{pos, fmt.Sprintf(format, args...)}
	}
	p.tok = token{Word: Word{Pos: source.Pos(len(p.body))}, end: len(p.body)}
}

func (p *parser) expected(what string) {
	if !p.more() {
		p.failAt(source.Pos(p.previous), "expected %s, found the end of the file", what)
	}
	p.failAt(p.tok.Pos, "expected %s, found %.40q", what, p.tok.Text)
}

func (p *parser) seek(offset int) {
	if p.failure != nil {
		return
	}
	if p.tok = scan(p.body, offset); p.tok.kind == unclosedComment {
		p.failAt(p.tok.Pos, "this comment has no closing */")
	}
}

func (p *parser) next() Word {
	w := Word{p.base + p.tok.Pos, p.tok.Text}
	p.previous = p.tok.end
	p.seek(p.tok.end)
	return w
}

func (p *parser) peek() token { return scan(p.body, p.tok.end) }
func (p *parser) more() bool  { return p.tok.kind != endOfText }

// at reports whether the token is the given mark or keyword.
func (p *parser) at(text string) bool {
	return (p.tok.kind == markToken || p.tok.kind == nameToken) && strings.EqualFold(p.tok.Text, text)
}

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	switch {
	case p.accept(text):
	case text == ";":
		p.missingSemicolon()
	default:
		p.expected(fmt.Sprintf("%q", text))
	}
}

// missingSemicolon points at the line that lacks it, when the token is on a later one.
func (p *parser) missingSemicolon() {
	if p.more() && p.startsLine() {
		p.failAt(source.Pos(p.previous), `expected ";" at the end of this line, before %.40q`, p.tok.Text)
	}
	p.expected(`";"`)
}

func (p *parser) startsLine() bool { return strings.Contains(p.body[p.previous:p.tok.Pos], "\n") }

// atKeyword reports whether the token is one of the words, and not a name that the file has declared.
func (p *parser) atKeyword(words []string) bool {
	return p.tok.kind == nameToken && !p.declared[p.tok.Text] && slices.Contains(words, strings.ToLower(p.tok.Text))
}

func (p *parser) name() Word {
	if p.tok.kind != nameToken {
		p.expected("a name")
	}
	return p.next()
}

func (p *parser) keyword() Word {
	w := p.name()
	w.Text = strings.ToLower(w.Text)
	return w
}

// statement follows Dynare: a line that begins with neither a keyword nor a declared name is MATLAB.
func (p *parser) statement() []Statement {
	if p.tok.kind != nameToken {
		return p.nativeLine()
	}
	word, assigns := strings.ToLower(p.tok.Text), p.peek().Text == "="
	switch {
	case assigns && p.declared[p.tok.Text], p.atStateValue():
		a := p.assignment()
		return []Statement{&a}
	case assigns && p.tok.Text == "Sigma_e": // Dynare's, so that it ends at its semicolon, but in MATLAB's syntax
		statements, _ := natives(p.body, int(p.tok.Pos))
		p.seek(int(p.tok.Pos) + len(statements[0].(*Native).Code))
		return statements[:1]
	case assigns:
		return p.nativeLine()
	case word == "verbatim":
		return p.verbatim()
	}
	if s := p.dynareStatement(word); s != nil {
		return []Statement{s}
	}
	if p.declared[p.tok.Text] && p.peek().Text != "." {
		p.next()
		p.expected(`"="`)
	}
	return p.nativeLine()
}

func (p *parser) dynareStatement(word string) Statement {
	switch word {
	case "var", "varexo", "varexo_det", "parameters", "predetermined_variables", "varobs", "model_local_variable":
		return p.declaration()
	case "model":
		return p.model()
	case "initval", "endval", "steady_state_model", "observation_trends":
		return p.assignments()
	case "steady", "stoch_simul", "estimation":
		return p.command()
	case "shocks":
		return p.rows(p.shock)
	case "estimated_params", "estimated_params_init", "estimated_params_bounds", "estimated_params_remove", "homotopy_setup":
		return p.rows(p.fields)
	}
	if slices.Contains(blocks, word) {
		c := p.command()
		for p.inBlock(c.Word) {
			p.skipStatement()
		}
		return c
	}
	if slices.Contains(commands, word) {
		return p.command()
	}
	return nil
}

func (p *parser) command() *Command {
	c := &Command{Word: p.keyword(), Options: p.options("(", ")")}
	// Only names may follow, or a missing semicolon would swallow the next statement.
	for c.Text != "planner_objective" && c.Text != "model_comparison" && p.more() && !p.at(";") {
		if p.at("=") || p.at("(") || p.atKeyword(Keywords) {
			p.failAt(c.Pos, "this %s command has no closing semicolon", c.Text)
		}
		p.next()
	}
	p.skipStatement()
	return c
}

func (p *parser) skipStatement() {
	for p.more() && !p.at(";") {
		p.next()
	}
	p.expect(";")
}

// inBlock reports whether the block has another line, and otherwise passes its `end;`.
func (p *parser) inBlock(head Word) bool {
	for p.at(";") {
		p.next()
	}
	if !p.more() {
		p.failAt(head.Pos, "this %s block has no `end;`", head.Text)
		return false
	}
	if next := p.peek().Text; p.atKeyword(unmistakable) && (next == ";" || next == "(") {
		p.failAt(head.Pos, "this %s block has no `end;` before %s", head.Text, p.tok.Text)
		return false
	}
	if p.accept("end") {
		p.expect(";")
		return false
	}
	return true
}

// options parses a bracketed list of `name` and `name = value`, if one is there.
func (p *parser) options(opening, closing string) []Option {
	if !p.accept(opening) {
		return nil
	}
	var list []Option
	for p.more() && !p.at(closing) {
		o := Option{Word: p.tok.Word}
		o.Text = strings.ToLower(o.Text)
		if p.tok.kind == nameToken {
			p.next()
		}
		p.accept("=")
		o.Value = p.optionValue(closing)
		list = append(list, o)
		p.accept(",")
	}
	p.expect(closing)
	return list
}

func (p *parser) optionValue(closing string) string {
	var value strings.Builder
	for depth := 0; p.more() && (depth > 0 || !p.at(",") && !p.at(closing)); {
		switch {
		case p.at(";") && depth == 0:
			p.expected(fmt.Sprintf("%q", closing))
		case p.at("("), p.at("["):
			depth++
		case p.at(")"), p.at("]"):
			depth--
		}
		if value.Len() > 0 && int(p.tok.Pos) > p.previous {
			value.WriteByte(' ')
		}
		value.WriteString(p.next().Text)
	}
	return value.String()
}
