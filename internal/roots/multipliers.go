package roots

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Multipliers solves J'μ = −by, for the Jacobian J at the root x. By the implicit function theorem,
// a function whose derivatives by the root are by moves with the system's parameters as μ'residuals does.
// It reports false if J is singular in a direction that the function depends on. The result lasts
// until n is next used.
func (n *Newton) Multipliers(x, by []float64) (μ []float64, ok bool) {
	if !n.system.Jacobian(x, n.system.Residuals(x), n.matrix) {
		return nil, false
	}
	regular := n.eliminate(n.full, by) // as the search judged it
	n.transpose()
	defer n.transpose() // A Jacobian need not rewrite its zeros.
	if regular && n.eliminate(n.full, by) {
		return n.full, true
	}
	n.shortest(n.full, by)
	n.multiply(n.change, n.full)
	floats.Add(n.change, by)
	return n.full, floats.Norm(n.change, math.Inf(1)) <= 1e-10*floats.Norm(by, math.Inf(1))
}

func (l *linear) transpose() {
	for i := range l.size {
		for j := range i {
			l.matrix[i*l.size+j], l.matrix[j*l.size+i] = l.matrix[j*l.size+i], l.matrix[i*l.size+j]
		}
	}
}
