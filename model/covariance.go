package model

import (
	"math"

	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/syntax"
)

// covariance is a calibrated covariance matrix. It remembers which entries were given as
// correlations, since those follow an estimated standard deviation while covariances stay put.
type covariance struct {
	size        int
	matrix      []float64
	correlation []float64
}

func newCovariance(size int) covariance {
	return covariance{size, make([]float64, size*size), make([]float64, size*size)}
}

func (c covariance) variance(i int) float64 { return c.matrix[i*c.size+i] }

func (c covariance) set(moment syntax.Moment, i, j int, v float64) {
	correlation := 0.0
	switch moment {
	case syntax.Stderr:
		v *= v
	case syntax.Correlation:
		correlation, v = v, v*math.Sqrt(c.variance(i)*c.variance(j))
	default:
	}
	c.matrix[i*c.size+j], c.matrix[j*c.size+i] = v, v
	c.correlation[i*c.size+j], c.correlation[j*c.size+i] = correlation, correlation
}

// get returns a standard deviation when i is j, and otherwise a correlation.
func (c covariance) get(i, j int) float64 {
	if i == j {
		return math.Sqrt(c.variance(i))
	}
	if r := c.correlation[i*c.size+j]; r != 0 || c.matrix[i*c.size+j] == 0 {
		return r
	}
	return c.matrix[i*c.size+j] / math.Sqrt(c.variance(i)*c.variance(j))
}

// rescale makes the entries of row i that were given as correlations follow its variance.
func (c covariance) rescale(i int) {
	for j, r := range c.correlation[i*c.size : (i+1)*c.size] {
		if r != 0 {
			c.set(syntax.Correlation, i, j, r)
		}
	}
}

// nodes returns the matrix with the estimated standard deviations and correlations, keyed by
// their ordered positions, in place. With none estimated it is the calibration, as in Dynare.
func (c covariance) nodes(g *expr.Graph, estimated map[[2]int]expr.Node) []expr.Node {
	nodes := each(c.matrix, g.Const)
	if len(estimated) == 0 {
		return nodes
	}
	sd := make([]expr.Node, c.size)
	for i := range sd {
		sd[i] = g.Const(c.get(i, i))
		if n, ok := estimated[[2]int{i, i}]; ok {
			sd[i], nodes[i*c.size+i] = g.Unary(expr.Abs, n), g.Binary(expr.Mul, n, n)
		}
		for j := range i {
			r, ok := estimated[[2]int{j, i}]
			if !ok {
				r = g.Const(c.correlation[i*c.size+j])
			}
			if r != expr.Zero {
				n := g.Binary(expr.Mul, r, g.Binary(expr.Mul, sd[i], sd[j]))
				nodes[i*c.size+j], nodes[j*c.size+i] = n, n
			}
		}
	}
	return nodes
}
