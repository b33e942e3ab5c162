// Package trace records the arithmetic that some code does on its inputs, and repeats it on other
// inputs without the code. Nothing is simplified or reordered, so the results agree to the last bit.
//
// The code sees a token in place of each number that depends on the inputs: a NaN that carries the
// number of a step. It may move tokens about freely, but must compute with them only through
// [Tape.Apply], [Tape.Decide] and [Tape.Solve]. The steps form a tree that forks at each decision.
// When inputs first lead down a new branch, the code runs again to record it.
package trace

import (
	"errors"
	"math"
)

// Op is a function of one number or two. That of a decision gives 0 or 1, and needs no slopes.
type Op struct {
	Value  func(x, y float64) float64
	Slopes func(x, y, value float64) (byX, byY float64)
}

// Code turns inputs into outputs. It must do the same whenever its decisions come out the same.
// Its error is ErrStopped, or else says why it cannot be traced.
type Code func(inputs []float64) (outputs []float64, err error)

// ErrStopped is the error of code that ends with no outputs, by its own choice.
var ErrStopped = errors.New("the code stops")

// kept is how many steps a Tape holds before it starts afresh.
const kept = 400_000

// Tape is traced code, for one goroutine.
type Tape struct {
	code      Code
	inputs    int
	main      *function
	steps     []*step // by id
	constants map[uint64]*step

	place
	oldest int   // the least id that has been an operand, since a search began
	work   int   // steps taken in this run
	err    error // why this run cannot go on
}

// place is where the next step is recorded.
type place struct {
	link     **step
	previous *step
}

type kind uint8

const (
	arithmetic kind = iota
	decision
	search
	ending
)

type step struct {
	value   float64
	op      *Op
	x, y    *step
	next    [outcomes]*step // by the result of a decision or the outcome of a search
	kind    kind
	jump    Jump
	reached bool // by the derivatives

	id       int // -1 for a constant
	by       float64
	previous *step
	root     *root
	end      *end
}

type end struct {
	outputs []*step
	err     error
}

// New returns a tape for code with so many inputs. It records nothing until it runs.
func New(code Code, inputs int) *Tape { return &Tape{code: code, inputs: inputs} }

// Run returns the outputs, which last until the next call. It allocates only to record a new branch.
func (t *Tape) Run(inputs []float64) ([]float64, error) {
	if t.main == nil || len(t.steps) > kept {
		t.steps, t.constants = nil, map[uint64]*step{}
		t.main = t.newFunction(t.code, t.inputs)
	}
	t.work, t.err = 0, nil
	return t.main.run(inputs)
}

// tag is the upper half of a token: a quiet NaN that no arithmetic makes.
const tag = 0x7ffd_7ace

// IsToken reports whether x stands for a number that depends on the inputs.
func IsToken(x float64) bool { return math.Float64bits(x)>>32 == tag }

func (s *step) token() float64 { return math.Float64frombits(tag<<32 | uint64(s.id)) }

func tokens(steps []*step) []float64 {
	values := make([]float64, len(steps))
	for k, s := range steps {
		values[k] = s.token()
	}
	return values
}

func (t *Tape) newStep() *step {
	s := &step{id: len(t.steps)}
	t.steps = append(t.steps, s)
	return s
}

// operand returns the step of a token, or of a constant.
func (t *Tape) operand(x float64) *step {
	bits := math.Float64bits(x)
	if id := int(bits & math.MaxInt32); IsToken(x) && id < len(t.steps) {
		t.oldest = min(t.oldest, id)
		return t.steps[id]
	}
	if t.constants[bits] == nil {
		t.constants[bits] = &step{id: -1, value: x}
	}
	return t.constants[bits]
}

func (t *Tape) operands(values []float64) []*step {
	steps := make([]*step, len(values))
	for k, x := range values {
		steps[k] = t.operand(x)
	}
	return steps
}

// here returns the step at the place of recording. One that is not new has just been run.
func (t *Tape) here(k kind) (s *step, isNew bool) {
	if isNew = *t.link == nil; isNew {
		s = t.newStep()
		s.kind, s.previous, *t.link = k, t.previous, s
	}
	return *t.link, isNew
}

func (t *Tape) leave(s *step, branch int) { t.place = place{&s.next[branch], s} }

func (t *Tape) compute(k kind, op *Op, x, y float64) *step {
	s, isNew := t.here(k)
	if isNew {
		s.op, s.x, s.y = op, t.operand(x), t.operand(y)
		s.value = op.Value(s.x.value, s.y.value)
	}
	return s
}

// Apply records op(x, y), and returns its token.
func (t *Tape) Apply(op *Op, x, y float64) float64 {
	s := t.compute(arithmetic, op, x, y)
	t.leave(s, 0)
	return s.token()
}

// Jump says where a decision hides a change in the outputs from their derivatives.
type Jump uint8

// A special case such as x == 1 holds at a tie. A loop may close in on a number by comparisons alone.
const (
	Nowhere Jump = iota
	AtTie
	Anywhere
)

// Decide records a fork on test(x, y), and returns which way it goes for the present inputs.
func (t *Tape) Decide(test *Op, x, y float64, jump Jump) bool {
	s := t.compute(decision, test, x, y)
	s.jump = jump
	t.leave(s, int(s.value))
	return s.value != 0
}
