package kalman

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// LogLikelihood returns the log density of y, periods by observables, after the presample.
// It fails with [ErrNonstationary] or [ErrSingular], or when the shapes do not agree.
//
// Under the Diffuse start it is the limit, as the variance κ of the trends grows, of the log
// likelihood plus ½ log κ for each trend that the data reveal.
func LogLikelihood(s *System, y *mat.Dense, o Options) (float64, error) {
	terms, err := contributions(s, y, o)
	if err != nil {
		return 0, err
	}
	return floats.Sum(terms[o.Presample:]), nil
}

// contributions returns the log density of each row of y given the rows before it, presample included.
func contributions(s *System, y *mat.Dense, o Options) ([]float64, error) {
	if err := s.validate(y, o); err != nil {
		return nil, err
	}
	first, err := s.opening(y, o.Start)
	if err != nil {
		return nil, err
	}
	f := textbook{mean: first.mean, variance: first.variance, sd: first.sd}
	terms := first.terms
	for t := len(terms); t < y.RawMatrix().Rows; t++ {
		f.system = s.at(t)
		term, err := f.step(y.RawRowView(t))
		if err != nil {
			return nil, err
		}
		if o.Start == Conditional && f.variance != nil {
			f.variance.Zero()
		}
		terms = append(terms, term)
	}
	return terms, nil
}

// textbook holds the distribution of the state given the data so far.
type textbook struct {
	system   *System // of the period
	mean     []float64
	variance *mat.Dense
	sd       []float64 // of the states before the last update
}

// predict returns the mean and variance of the next x on top of the next y.
func (f *textbook) predict() (*mat.VecDense, *mat.Dense) {
	n, p, _ := f.system.Dims()
	g, h := f.system.stacked()
	mean := mat.NewVecDense(n+p, nil)
	var variance, carried mat.Dense
	variance.Mul(h, h.T())
	if n > 0 {
		mean.MulVec(g, mat.NewVecDense(n, f.mean))
		carried.Product(g, f.variance, g.T())
		variance.Add(&variance, &carried)
	}
	return mean, &variance
}

// step conditions on one period's observations and returns their log density.
func (f *textbook) step(y []float64) (float64, error) {
	n := len(f.mean)
	mean, variance := f.predict()
	var seen []int // rows of mean and variance
	var surprise []float64
	for i, v := range y {
		if !math.IsNaN(v) {
			seen = append(seen, n+i)
			surprise = append(surprise, v-mean.AtVec(n+i))
		}
	}
	var term float64
	if len(seen) > 0 {
		chol, err := f.factor(variance, seen)
		if err != nil {
			return 0, err
		}
		// With F = L L', whitening by L turns the update into plain products.
		cross := mat.NewDense(len(seen), n+len(y), nil)
		for r, i := range seen {
			cross.SetRow(r, variance.RawRowView(i))
		}
		white := mat.NewVecDense(len(seen), surprise)
		solveLower(chol, cross)
		solveLower(chol, mat.NewDense(len(seen), 1, surprise))
		term = -0.5 * (float64(len(seen))*logTwoPi + chol.LogDet() + mat.Dot(white, white))

		var shift mat.VecDense
		shift.MulVec(cross.T(), white)
		mean.AddVec(mean, &shift)
		deviations(f.sd, variance)
		var learnt mat.Dense
		learnt.Mul(cross.T(), cross)
		variance.Sub(variance, &learnt)
	}
	if n > 0 {
		copy(f.mean, mean.RawVector().Data)
		f.variance.Apply(func(i, j int, _ float64) float64 { return (variance.At(i, j) + variance.At(j, i)) / 2 }, f.variance)
	}
	if math.IsNaN(term) {
		return 0, ErrSingular
	}
	return term, nil
}

// factor returns the Cholesky factor of the forecast variance of the values seen.
func (f *textbook) factor(variance *mat.Dense, seen []int) (*mat.Cholesky, error) {
	forecast := mat.NewSymDense(len(seen), nil)
	for r, i := range seen {
		for c, j := range seen[:r+1] {
			forecast.SetSym(r, c, variance.At(i, j))
		}
	}
	var chol mat.Cholesky
	if !chol.Factorize(forecast) {
		return nil, ErrSingular
	}
	for r, i := range seen {
		pivot := chol.RawU().At(r, r)
		gross := max(variance.At(i, i), f.system.grossVariance(i-len(f.mean), f.sd))
		if !(pivot*pivot > singularShare*gross) {
			return nil, ErrSingular
		}
	}
	return &chol, nil
}

// solveLower overwrites b with L⁻¹ b.
func solveLower(chol *mat.Cholesky, b *mat.Dense) {
	u := chol.RawU()
	for i := range b.RawMatrix().Rows {
		row := b.RawRowView(i)
		for j := range i {
			floats.AddScaled(row, -u.At(j, i), b.RawRowView(j))
		}
		floats.Scale(1/u.At(i, i), row)
	}
}
