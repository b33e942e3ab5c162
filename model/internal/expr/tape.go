package expr

import "slices"

type instruction struct {
	op        Op
	dst, a, b int32
}

// Tape evaluates a list of expressions. It is immutable, so goroutines may share it.
type Tape struct {
	code   []instruction
	memory []float64 // the outputs, then constants and temporaries
}

// Compile returns a tape for the outputs. Constant ones cost nothing when it runs.
func (g *Graph) Compile(outputs []Node) *Tape {
	t := &Tape{memory: make([]float64, len(outputs))}
	slot := make(map[Node]int32, len(outputs))
	for i, id := range slices.Backward(outputs) {
		slot[id] = int32(i)
	}
	for _, id := range g.reach(outputs...) {
		if _, ok := slot[id]; !ok {
			slot[id] = int32(len(t.memory))
			t.memory = append(t.memory, 0)
		}
		switch n := g.nodes[id]; n.op {
		case constant:
			t.memory[slot[id]], _ = g.Value(id)
		case input:
			t.code = append(t.code, instruction{op: input, dst: slot[id], a: int32(n.a)})
		default:
			t.code = append(t.code, instruction{n.op, slot[id], slot[n.a], slot[n.b]})
		}
	}
	for i, id := range outputs {
		if v, ok := g.Value(id); ok {
			t.memory[i] = v
		} else if slot[id] != int32(i) {
			t.code = append(t.code, instruction{op: move, dst: int32(i), a: slot[id]})
		}
	}
	return t
}

// NewMemory returns working memory for Run. It begins with the outputs, the constant ones filled.
func (t *Tape) NewMemory() []float64 { return slices.Clone(t.memory) }

// Run refills the outputs that depend on the inputs. It does not allocate.
func (t *Tape) Run(inputs, memory []float64) {
	for _, c := range t.code {
		var v float64
		switch c.op {
		case input:
			v = inputs[c.a]
		case move:
			v = memory[c.a]
		case Add:
			v = memory[c.a] + memory[c.b]
		case Sub:
			v = memory[c.a] - memory[c.b]
		case Mul:
			v = memory[c.a] * memory[c.b]
		case Div:
			v = memory[c.a] / memory[c.b]
		case Neg:
			v = -memory[c.a]
		default:
			v = c.op.apply(memory[c.a], memory[c.b])
		}
		memory[c.dst] = v
	}
}
