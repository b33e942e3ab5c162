package analysis

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// addProduct adds m x to dst. A nil m adds nothing.
func addProduct(dst []float64, m *mat.Dense, x []float64) {
	if m == nil {
		return
	}
	for i := range dst {
		dst[i] += floats.Dot(m.RawRowView(i), x)
	}
}

// spread returns F with F F' = v, for a variance that may be singular, or negative by rounding.
func spread(v mat.Matrix) *mat.Dense {
	n, _ := v.Dims()
	var eigen mat.EigenSym
	eigen.Factorize(symmetric(v), true)
	f := mat.NewDense(n, n, nil)
	eigen.VectorsTo(f)
	values := eigen.Values(nil)
	f.Apply(func(_, j int, x float64) float64 { return x * math.Sqrt(max(values[j], 0)) }, f)
	return f
}

func symmetric(v mat.Matrix) *mat.SymDense {
	n, _ := v.Dims()
	return mat.NewSymDense(n, mat.DenseCopyOf(v).RawMatrix().Data)
}

func pickRows(m *mat.Dense, rows []int) *mat.Dense {
	out := mat.NewDense(len(rows), m.RawMatrix().Cols, nil)
	for r, i := range rows {
		out.SetRow(r, m.RawRowView(i))
	}
	return out
}

func pickColumns(m *mat.Dense, columns []int) *mat.Dense {
	out := mat.NewDense(m.RawMatrix().Rows, len(columns), nil)
	for i := range m.RawMatrix().Rows {
		from, to := m.RawRowView(i), out.RawRowView(i)
		for c, j := range columns {
			to[c] = from[j]
		}
	}
	return out
}

func repeatRow(row []float64, n int) *mat.Dense {
	out := mat.NewDense(n, len(row), nil)
	for t := range n {
		out.SetRow(t, row)
	}
	return out
}

func identity(n int) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// count returns 0, 1, ..., n-1.
func count(n int) []int {
	out := make([]int, n)
	for i := range out {
		out[i] = i
	}
	return out
}

func matrices(n, rows, columns int) []*mat.Dense {
	out := make([]*mat.Dense, n)
	for i := range out {
		out[i] = mat.NewDense(rows, columns, nil)
	}
	return out
}

func fillNormal(r *rand.Rand, x []float64) []float64 {
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}
