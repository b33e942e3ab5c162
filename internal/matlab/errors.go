package matlab

import "fmt"

// Limits on one file, and on one run.
const (
	maxNodes   = 2_000_000
	maxNesting = 100
	maxWork    = 50_000_000 // operations done and elements made
	maxDepth   = 10_000     // of expressions and calls under way
	maxLoads   = 100
)

// Cause says what an Error shows.
type Cause uint8

// Only Raised depends on the numbers and would be the same in MATLAB, so only it can be caught by try.
const (
	Mistake     Cause = iota // the code is wrong, or passes a limit
	Unsupported              // it may be valid MATLAB
	Raised                   // by error(), or by a solver
)

// Error is a failure at a line.
type Error struct {
	File  string // empty for the code that the caller gave
	Line  int
	Cause Cause
	Err   error
}

func (e *Error) Error() string {
	if e.File == "" {
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// guard returns the Error that f stops with. A panic spares every step of the parser and the machine a check.
func guard(f func()) (stopped *Error) {
	defer func() {
		if r := recover(); r != nil {
			var ours bool
			if stopped, ours = r.(*Error); !ours {
				panic(r)
			}
		}
	}()
	f()
	return nil
}

func (m *Machine) errorf(cause Cause, format string, args ...any) *Error {
	return &Error{m.frame.in.name, m.line, cause, fmt.Errorf(format, args...)}
}

func (m *Machine) failf(format string, args ...any)   { panic(m.errorf(Mistake, format, args...)) }
func (m *Machine) refusef(format string, args ...any) { panic(m.errorf(Unsupported, format, args...)) }
func (m *Machine) raisef(format string, args ...any)  { panic(m.errorf(Raised, format, args...)) }

// spend counts work before it is done. The amount is a float so that a product of sizes cannot overflow.
func (m *Machine) spend(amount float64) {
	if m.spent+amount > maxWork {
		m.failf("the code takes more than %d operations, which is the limit", maxWork)
	}
	m.spent += amount
}

// notReal is told where MATLAB would give a complex number, for which NaN then stands.
func (m *Machine) notReal(what string, x float64) {
	if m.unreal == nil {
		m.unreal = m.errorf(Raised, "%s of %v is not a real number", what, x)
	}
	if m.strict {
		m.failf("%w", m.unreal.Err)
	}
}
