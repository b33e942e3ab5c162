package regress

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
)

// negligible is the share of a column's length that may be left when others explain it. It allows for rounding in a file.
const negligible = 1e-7

// projection is y = Xβ + residual, through X = QR with orthonormal Q.
type projection struct {
	q              [][]float64 // by columns
	r              *mat.TriDense
	beta, residual []float64
}

// project fits d on the given rows by Gram-Schmidt, which meets the columns in order and so can name a collinear one.
func project(d Design, rows []int) (*projection, error) {
	if err := enoughEvents(len(rows), len(d.X)); err != nil {
		return nil, err
	}
	p := &projection{r: mat.NewTriDense(len(d.X), mat.Upper, nil)}
	for j, c := range d.X {
		x := c.at(rows)
		length, along := floats.Norm(x, 2), p.remove(x)
		left := floats.Norm(x, 2)
		if left <= negligible*length {
			return nil, p.collinear(d, rows, length, along)
		}
		for i, v := range append(along, left) {
			p.r.SetTri(i, j, v)
		}
		floats.Scale(1/left, x)
		p.q = append(p.q, x)
	}
	p.residual = d.Y.at(rows)
	length := floats.Norm(p.residual, 2)
	p.beta = p.solve(p.remove(p.residual))
	if floats.Norm(p.residual, 2) <= 1e-12*length {
		return nil, badinput.Errorf("the regressors give %s exactly, so there are no errors to estimate", d.Y.Name)
	}
	return p, nil
}

// remove takes from x its part along each column of Q, and returns those parts. A second pass removes what rounding left.
func (p *projection) remove(x []float64) []float64 {
	along := make([]float64, len(p.q))
	for range 2 {
		for i, q := range p.q {
			part := floats.Dot(q, x)
			floats.AddScaled(x, -part, q)
			along[i] += part
		}
	}
	return along
}

// solve turns coefficients on the first columns of Q into those on X, in place.
func (p *projection) solve(v []float64) []float64 {
	r := p.r.RawTriangular()
	r.N = len(v)
	blas64.Trsv(blas.NoTrans, r, blas64.Vector{N: len(v), Inc: 1, Data: v})
	return v
}

// collinear describes the next column of d, which the earlier ones explain.
func (p *projection) collinear(d Design, rows []int, length float64, along []float64) error {
	name := d.X[len(p.q)].Name
	if length == 0 {
		return badinput.Errorf("collinear columns: %s is zero at all %d events; leave it out", name, len(rows))
	}
	var others []string
	for i, weight := range p.solve(along) {
		if math.Abs(weight)*floats.Norm(d.X[i].at(rows), 2) > 10*negligible*length {
			others = append(others, d.X[i].Name)
		}
	}
	return badinput.Errorf("collinear columns: over the %d events, %s is a linear function of %s; leave one of them out",
		len(rows), name, strings.Join(others, ", "))
}

// weights returns (X'X)⁻¹X', a row for each event: what each value of y adds to β.
func (p *projection) weights() *mat.Dense {
	w := mat.NewDense(len(p.residual), len(p.q), nil)
	for t := range p.residual {
		for j, q := range p.q {
			w.Set(t, j, q[t])
		}
		p.solve(w.RawRowView(t))
	}
	return w
}

// variance is the maximum-likelihood estimate of the errors' variance.
func (p *projection) variance() float64 {
	return floats.Dot(p.residual, p.residual) / float64(len(p.residual))
}

func (p *projection) logLikelihood() float64 {
	return -float64(len(p.residual)) / 2 * (math.Log(2*math.Pi*p.variance()) + 1)
}
