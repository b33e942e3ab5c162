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
const (
	Number Kind = iota
	Name
	Call
	Operator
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

// File reads an option that is the name of a file, in quotes or not.
func (o Option) File() string {
	if o.Value == "" || o.Value[0] == '.' {
		return o.Text + o.Value
	}
	return o.Value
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
	Left  *Expr
}

// Model is a model block, model_replace or model_remove.
type Model struct {
	Word
	Options   []Option
	Removes   [][]Option // each selects the earlier equations that have all its tags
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

// Command is any other Dynare statement or block.
type Command struct {
	Word
	Options []Option
	Names   []Word // those after the options

	// The lines of a block of one of these forms.
	Paths  []Path
	Bounds []Bound
	Groups []Group
}

// Path gives a variable one value for each period or range of periods.
type Path struct {
	Word
	Periods Word // as written
	Scales  bool // in place of values
	Values  []*Expr
}

// Bound is a line of irf_calibration or moment_calibration.
type Bound struct {
	Names     [2]Word
	Periods   [2]Word // what stands in brackets after each name, as written
	Low, High *Expr
}

// Group is a line of shock_groups.
type Group struct {
	Word
	Members []Word
}

// Native is one MATLAB statement, or the head of a block. Its Word is its first name, and may be empty.
type Native struct {
	Word
	Code    string
	Targets []string // what it assigns to: x for x(2) = 1, and options_.order for that
	Value   string   // what it assigns, when that is to the whole of its one target
}
