package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func (m *Machine) product(a, b array) (array, bool) {
	if len(a.values) == 1 || len(b.values) == 1 {
		return array{}, false
	}
	if a.columns != b.rows {
		m.failf("a %dx%d matrix cannot multiply a %dx%d one", a.rows, a.columns, b.rows, b.columns)
	}
	m.spend(float64(len(a.values)) * float64(b.columns) / cheap)
	return m.build(a.rows, b.columns, func(i, j int) (sum float64) {
		for k := range a.columns {
			sum = m.do(plus, sum, m.do(times, a.at(i, k), b.at(k, j)))
		}
		return sum
	}), true
}

// cheap is how many multiplications inside matrix algebra count as one operation.
const cheap = 8

// divideLeft solves a*x = b, by least squares if a is tall. Where a is singular, x is NaN.
func (m *Machine) divideLeft(a, b array) (array, bool) {
	switch {
	case len(a.values) == 1:
		return array{}, false
	case a.rows != b.rows:
		m.failf("the sizes %dx%d and %dx%d do not match", a.rows, a.columns, b.rows, b.columns)
	case a.rows < a.columns || len(a.values) == 0 || len(b.values) == 0:
		m.refusef("a linear system with fewer equations than unknowns is not supported")
	}
	m.spend(float64(len(a.values)) * float64(a.rows+b.columns) / cheap)
	if a.rows == a.columns {
		return m.eliminate(a, b), true
	}
	m.needFixed("a least-squares problem", slices.Concat(a.values, b.values)...)
	var x mat.Dense
	if err := x.Solve(m.dense(a), m.dense(b)); err == mat.Condition(math.Inf(1)) || x.IsEmpty() { //nolint:errorlint // a lesser Condition is only a warning
		return m.build(a.columns, b.columns, func(int, int) float64 { return math.NaN() }), true
	}
	return m.build(a.columns, b.columns, x.At), true
}

var outweighs = holding(func(x, y float64) bool { return math.Abs(x) > math.Abs(y) })

// eliminate is Gaussian elimination with partial pivoting, in steps that can be traced.
func (m *Machine) eliminate(a, b array) array {
	n := a.rows
	both := turn(m, joinGrids(m, []grid[float64]{a.grid, b.grid}, false))
	rows := slices.Collect(slices.Chunk(both.values, both.rows))
	subtract := func(row []float64, factor float64, other []float64) {
		for j := range row {
			row[j] = m.do(minus, row[j], m.do(times, factor, other[j]))
		}
	}
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if m.decide(outweighs, rows[i][k], rows[best][k]) {
				best = i
			}
		}
		if rows[k], rows[best] = rows[best], rows[k]; m.decide(equal, rows[k][k], 0) {
			return m.build(n, b.columns, func(int, int) float64 { return math.NaN() })
		}
		for _, row := range rows[k+1:] {
			subtract(row[k+1:], m.do(over, row[k], rows[k][k]), rows[k][k+1:])
		}
	}
	for k, row := range slices.Backward(rows) {
		for i := k + 1; i < n; i++ {
			subtract(row[n:], row[i], rows[i][n:])
		}
		for j := n; j < len(row); j++ {
			row[j] = m.do(over, row[j], row[k])
		}
	}
	return m.build(n, b.columns, func(i, j int) float64 { return rows[i][n+j] })
}

func (m *Machine) divideRight(a, b array) (array, bool) {
	x, ok := m.divideLeft(array{grid: turn(m, b.grid)}, array{grid: turn(m, a.grid)})
	return array{grid: turn(m, x.grid)}, ok
}

func (m *Machine) power(a, b array) (array, bool) {
	if len(a.values) == 1 && len(b.values) == 1 {
		return array{}, false
	}
	n := m.scalar(b)
	if m.needSquare(a); n != math.Trunc(n) {
		m.refusef("a fractional power of a matrix is not supported")
	}
	if n < 0 {
		a = m.inverse(a)
	}
	result := m.identity(a.rows, a.rows)
	for k := 0.0; k < math.Abs(n); k++ {
		result, _ = m.product(result, a)
	}
	return result, true
}

func (m *Machine) inverse(a array) array {
	m.needSquare(a)
	if x, ok := m.divideLeft(a, m.identity(a.rows, a.rows)); ok {
		return x
	}
	return m.array(number(m.do(over, 1, a.values[0])))
}

func (m *Machine) determinant(a array) float64 {
	m.needSquare(a)
	m.spend(float64(len(a.values)) * float64(a.rows) / cheap)
	return mat.Det(m.dense(a))
}

// conditioning is the reciprocal of the condition number in the 1-norm.
func (m *Machine) conditioning(a array) float64 {
	r := 1 / (mat.Norm(m.dense(m.inverse(a)), 1) * mat.Norm(m.dense(a), 1))
	if math.IsNaN(r) {
		return 0
	}
	return r
}

// cholesky returns the upper factor.
func (m *Machine) cholesky(a array) array {
	m.needSquare(a)
	m.spend(float64(len(a.values)) * float64(a.rows) / cheap)
	var c mat.Cholesky
	if !c.Factorize(mat.NewSymDense(a.rows, turn(m, a.grid).values)) {
		m.raisef("chol is given a matrix that is not positive definite")
	}
	return m.build(a.rows, a.rows, c.RawU().At)
}

// polynomialRoots are the eigenvalues of the companion matrix. Complex ones are refused, since code
// that picks among roots would pass over a NaN.
func (m *Machine) polynomialRoots(a array) array {
	if !a.isVector() && len(a.values) > 0 || !(floats.Norm(a.values, 1) <= math.MaxFloat64) {
		m.failf("roots needs a vector of finite numbers")
	}
	first := slices.IndexFunc(a.values, func(c float64) bool { return c != 0 })
	if first < 0 || first == len(a.values)-1 {
		return array{}
	}
	c := a.values[first:]
	found := m.build(len(c)-1, 1, func(int, int) float64 { return 0 })
	for c[len(c)-1] == 0 {
		c = c[:len(c)-1]
	}
	n := len(c) - 1
	if m.spend(math.Pow(float64(n), 3)); n == 0 {
		return found
	}
	companion := m.build(n, n, func(i, j int) float64 {
		if i == 0 {
			return -c[j+1] / c[0]
		}
		return truth(i == j+1)
	})
	var eigen mat.Eigen
	if !(floats.Norm(companion.values, 1) <= math.MaxFloat64) || !eigen.Factorize(m.dense(companion), mat.EigenNone) {
		m.failf("the roots cannot be found")
	}
	for k, z := range eigen.Values(nil) {
		if found.values[k] = real(z); imag(z) != 0 {
			m.refusef("a root is complex, which is not supported")
		}
	}
	return found
}

func (m *Machine) diagonal(a array) array {
	if !a.isVector() {
		return m.build(min(a.rows, a.columns), 1, func(i, _ int) float64 { return a.at(i, i) })
	}
	return m.build(len(a.values), len(a.values), func(i, j int) float64 {
		if i != j {
			return 0
		}
		return a.values[i]
	})
}

func (m *Machine) kronecker(a, b array) array {
	m.spend(float64(max(a.rows, 1)) * float64(max(b.rows, 1)))
	m.spend(float64(max(a.columns, 1)) * float64(max(b.columns, 1)))
	return m.build(a.rows*b.rows, a.columns*b.columns, func(i, j int) float64 {
		return m.do(times, a.at(i/b.rows, j/b.columns), b.at(i%b.rows, j%b.columns))
	})
}

func (m *Machine) identity(rows, columns int) array {
	return m.build(rows, columns, func(i, j int) float64 { return truth(i == j) })
}

func (m *Machine) needSquare(a array) {
	if a.rows != a.columns || a.rows == 0 {
		m.failf("a square matrix is needed, not a %dx%d one", a.rows, a.columns)
	}
}

func (m *Machine) dense(a array) *mat.Dense {
	return mat.NewDense(a.rows, a.columns, turn(m, a.grid).values)
}
