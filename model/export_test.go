package model

// NewInterpreter is NewEvaluator with no MATLAB code compiled.
func (m *Model) NewInterpreter() *Evaluator {
	e := m.NewEvaluator()
	e.caller = m.system.newCaller(m.program.stages, false)
	return e
}
