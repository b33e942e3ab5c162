// Package syntax parses a macro-expanded Dynare file into statements. It gives them no meaning.
package syntax

import "github.com/lastro/lastro/model/internal/source"

// Word is a name or keyword, with its place. Keywords are in lower case, as Dynare ignores theirs.
type Word struct {
	Pos  source.Pos
	Text string
}

// Head returns w, so that a statement that embeds its first Word is a Statement.
func (w Word) Head() Word { return w }

// Statement is one of the pointer types below that embed a Word.
type Statement interface{ Head() Word }

// Kind is the form of an Expr.
type Kind uint8

// A Call is a function, or a variable with a lead or lag. An Operator has one or two Args.
// A Matrix, which only MATLAB code has, lists its elements by row, and its Value is the number of rows.
const (
	Number Kind = iota
	Name
	Call
	Operator
	Matrix
)

// Expr is an arithmetic expression.
type Expr struct {
	Word
	Kind  Kind
	Value float64
	Args  []*Expr
}

// Option is `name` or `name = value` in a list. Value is as written, less its quotes.
type Option struct {
	Word
	Value string
}

// Symbol is a name in a Declaration.
type Symbol struct {
	Word
	TeX     string
	Options []Option
}

// Declaration is var, varexo, parameters, varobs or another list of names.
type Declaration struct {
	Word
	Options []Option
	Symbols []Symbol
	Chain   Word // with States, from parameters(chain, states)
	States  int
}

// Assignment is `name = value;`, or in steady_state_model `[name, others] = value;`.
type Assignment struct {
	Word
	Value  *Expr
	Others []Word
}

// Equation is a line of a model block: a model-local variable when Local has a name.
type Equation struct {
	Pos   source.Pos
	Tags  []Option
	Local Word
	Odds  bool  // Local is a transition probability, written after "!"
	Value *Expr // the left side less the right
}

// Model is a model block.
type Model struct {
	Word
	Options   []Option
	Equations []Equation
}

// Assignments is initval, endval, steady_state_model or observation_trends.
type Assignments struct {
	Word
	Options []Option
	List    []Assignment
}

// Moment is what a line of a shocks or estimated_params block sets.
type Moment uint8

// Level is a parameter's own value, or a deterministic path of a shock.
const (
	Level Moment = iota
	Variance
	Stderr
	Covariance
	Correlation
)

// Row is a line of a Rows block: what it is about, and its fields. An empty field is nil.
type Row struct {
	Moment        Moment
	First, Second Word
	Fields        []*Expr
}

// Rows is shocks, homotopy_setup, estimated_params or one of the blocks that amend it.
type Rows struct {
	Word
	Options []Option
	List    []Row
}

// Command is any other Dynare statement or block, of which only the options are kept.
type Command struct {
	Word
	Options []Option
}

// Native is one MATLAB statement. Its Word is its first name, and may be empty.
type Native struct {
	Word
	Code    string
	Targets []string // what it assigns to: x for x(2) = 1, and options_.order for that
	Label   string   // the quoted first argument of a call
	Value   *Expr    // the value assigned, the condition, or the argument after Label; nil if too rich
}
