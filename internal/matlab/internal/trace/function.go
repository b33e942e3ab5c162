package trace

import "errors"

// maxWork bounds the steps of one run, which searches inside searches would multiply without end.
const maxWork = 200_000_000

var errTooLong = errors.New("its searches take too long")

// function is a tree of steps: the whole code's, or that of the residuals of a search.
type function struct {
	tape        *Tape
	code        Code
	inputs      []*step
	first, last *step // of the latest run
	outputs     []float64
}

func (t *Tape) newFunction(code Code, inputs int) *function {
	f := &function{tape: t, code: code}
	for range inputs {
		f.inputs = append(f.inputs, t.newStep())
	}
	return f
}

func (f *function) set(inputs []float64) {
	for k, s := range f.inputs {
		s.value = inputs[k]
	}
}

func (f *function) run(inputs []float64) ([]float64, error) {
	t := f.tape
	f.set(inputs)
	if f.last = f.replay(); t.work > maxWork {
		t.err = errTooLong
	}
	if f.last == nil && t.err == nil {
		f.record()
	}
	if t.err != nil {
		return nil, t.err
	}
	if err := f.last.end.err; err != nil {
		if !errors.Is(err, ErrStopped) {
			t.err = err
		}
		return nil, err
	}
	f.outputs = f.outputs[:0]
	for _, s := range f.last.end.outputs {
		f.outputs = append(f.outputs, s.value)
	}
	return f.outputs, nil
}

// replay returns the ending that the inputs lead to, or nil if it is not yet recorded.
func (f *function) replay() *step {
	s := f.first
	for ; s != nil && s.kind != ending; f.tape.work++ {
		switch s.kind {
		case arithmetic:
			s.value = s.op.Value(s.x.value, s.y.value)
			s = s.next[0]
		case decision:
			s.value = s.op.Value(s.x.value, s.y.value)
			s = s.next[int(s.value)]
		default:
			if s.root.solve(); f.tape.err != nil {
				return nil
			}
			s = s.next[s.root.outcome]
		}
	}
	return s
}

// record runs the code, which follows the steps just replayed and then adds its own.
func (f *function) record() {
	t := f.tape
	outer := t.place
	defer func() { t.place = outer }()
	t.place = place{link: &f.first}
	outputs, err := f.code(tokens(f.inputs))
	switch {
	case t.err != nil: // A search has failed, and from other inputs it may not.
	case *t.link != nil: // The code has met a limit on its way.
		t.err = errors.Join(errTooLong, err)
	default:
		f.last, _ = t.here(ending)
		f.last.end = &end{t.operands(outputs), err}
	}
}
