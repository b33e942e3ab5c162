package syntax

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/model/internal/catalog"
	"github.com/lastro/lastro/model/internal/source"
)

// parser keeps its first error and then sees only the end of the text, so that every loop stops.
type parser struct {
	body      string
	tok       token
	previous  int // where the last token ended
	failure   *failure
	declared  map[string]bool
	switching map[string]*Declaration // by switching parameter
	depth     int
	terms     int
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
	w := p.tok.Word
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

// unmistakable words begin the commonest statements. Meeting one, undeclared, inside another
// statement shows that this was left open.
func unmistakable(word string) bool {
	return slices.Contains(commonest, word)
}

var commonest = strings.Fields(`var varexo varexo_det parameters predetermined_variables varobs model
	initval endval steady_state_model observation_trends shocks estimated_params estimated_params_init
	estimated_params_bounds steady stoch_simul estimation`)

// atKeyword reports whether the token is such a word, and not a name that the file has declared.
func (p *parser) atKeyword(such func(word string) bool) bool {
	return p.tok.kind == nameToken && !p.declared[p.tok.Text] && such(strings.ToLower(p.tok.Text))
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
	case catalog.IsKeyword(word) && catalog.Find(word).Form == catalog.Verbatim:
		return p.verbatim()
	case catalog.IsKeyword(word):
		return []Statement{p.dynareStatement(catalog.Find(word).Form)}
	case p.declared[p.tok.Text] && p.peek().Text != ".":
		p.next()
		p.expected(`"="`)
	}
	return p.nativeLine()
}

func (p *parser) dynareStatement(form catalog.Form) Statement {
	switch form {
	case catalog.Declaration:
		return p.declaration()
	case catalog.Equations, catalog.Selection, catalog.Replacement:
		return p.model(form)
	case catalog.Values:
		return p.assignments()
	case catalog.Shocks:
		return p.rows(p.shock)
	case catalog.Fields:
		return p.rows(p.fields)
	}
	c := p.command(form)
	for form != catalog.Command && form != catalog.Phrase && p.inBlock(c.Word) {
		switch form {
		case catalog.Paths:
			c.Paths = append(c.Paths, p.path())
		case catalog.Bounds:
			c.Bounds = append(c.Bounds, p.bound())
		case catalog.Groups:
			c.Groups = append(c.Groups, p.group())
		default:
			p.skipStatement()
		}
	}
	return c
}

func (p *parser) command(form catalog.Form) *Command {
	c := &Command{Word: p.keyword(), Options: p.options("(", ")")}
	// Only names may follow, or a missing semicolon would swallow the next statement.
	for form != catalog.Phrase && p.more() && !p.at(";") {
		if p.at("=") || p.at("(") || p.atKeyword(catalog.IsKeyword) {
			p.failAt(c.Pos, "this %s command has no closing semicolon", c.Text)
		}
		if p.tok.kind == nameToken {
			c.Names = append(c.Names, p.tok.Word)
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
