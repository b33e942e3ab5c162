// Package matlab runs the part of MATLAB that goes with Dynare files: scripts that define data,
// functions that compute a steady state, and lines of calibration. It has real matrices, text, cells,
// structures and functions, and refuses by line whatever else could change a value. It writes nothing.
// Code that runs at every draw can be compiled: see [Library.Compile].
package matlab

// Machine runs a Library's code, in one goroutine.
type Machine struct {
	place
	tracing
	library *Library
	sheets  SheetReader // nil but for a script of data
	shared  map[sharedName]*variable
	parsed  map[evalKey][]statement
	top     *frame          // a Session's
	linked  map[string]bool // the variables of that frame that are global
	spent   float64
	loads   int
	unreal  *Error // the first result that would have been complex
	strict  bool   // such a result is an error
	lenient bool   // the outermost function may leave results unset
}

// place is what a call, or an error that is caught, has to restore.
type place struct {
	frame       *frame
	line, depth int
	end         int  // what end stands for; -1 outside a subscript
	loops       int  // under way
	inMessage   bool // the arguments of error are being evaluated
}

// sharedName is that of a global variable, or with an owner a persistent one.
type sharedName struct {
	owner *function
	name  string
}

// NewMachine returns a machine. Several may run at once when the library is sealed.
func (l *Library) NewMachine() *Machine {
	return &Machine{library: l, shared: map[sharedName]*variable{}, parsed: map[evalKey][]statement{}}
}

func (m *Machine) start(in *unit) {
	m.place = place{frame: &frame{variables: map[string]*variable{}, in: in}, line: 1, end: -1}
	m.unreal, m.lenient = nil, false
	clear(m.shared)
}

// Call runs the function in name.m, with nothing kept from earlier calls. A result that it leaves unset is nil.
func (m *Machine) Call(name string, args []Value, wanted int, globals map[string]Value) (results []Value, stopped *Error) {
	m.start(&unit{name: name + ".m"})
	m.spent, m.loads, m.lenient = 0, 0, true
	for name, v := range globals {
		m.shared[sharedName{name: name}] = &variable{value: v}
	}
	stopped = guard(func() { results = m.invoke(m.resolve(name, m.frame.in), args, wanted) })
	return results, stopped
}

// Global returns a global variable as the last call left it.
func (m *Machine) Global(name string) Value {
	if v := m.shared[sharedName{name: name}]; v != nil {
		return v.share()
	}
	return nil
}

// NotReal tells where the last call first had NaN in place of a complex number, if it did.
func (m *Machine) NotReal() *Error { return m.unreal }
