package linalg

import "gonum.org/v1/gonum/floats"

// Add adds scale times a to m.
func (m *Matrix) Add(scale float64, a *Matrix) {
	if m.Rows != a.Rows || m.Cols != a.Cols {
		panic("linalg: shapes do not match")
	}
	count(2 * m.Rows * m.Cols)
	if size := m.Rows * m.Stride; m.Stride == a.Stride && m.Stride == Padded(m.Cols) {
		floats.AddScaled(m.Data[:size], scale, a.Data[:size])
		return
	}
	for i := range m.Rows {
		floats.AddScaled(m.Row(i), scale, a.Row(i))
	}
}
