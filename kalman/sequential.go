package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// opened is the filter's position after the periods that a start treats specially.
type opened struct {
	terms    []float64  // log likelihood of each of those periods; none under the Stationary start
	mean     []float64  // of the state at their end, given their data
	variance *mat.Dense // likewise; nil without states
	sd       []float64  // of the states before the last update, for grossVariance
}

// opening runs the first period of the Wide start, or the diffuse phase, which can last the whole
// sample. An ordinary filter continues at row len(terms).
func (s *System) opening(y *mat.Dense, start Start) (opened, error) {
	f, err := newSequential(s, start)
	if err != nil {
		return opened{}, err
	}
	var terms []float64
	for t := 0; t < y.RawMatrix().Rows && (f.wide() || len(f.trends) > 0); t++ {
		term, err := f.step(y.RawRowView(t))
		if err != nil {
			return opened{}, err
		}
		terms = append(terms, term)
	}
	return opened{terms: terms, mean: f.mean[:f.n], variance: f.stateVariance(), sd: f.sd}, nil
}

// sequential is Durbin and Koopman's exact diffuse filter, in the form that takes one observed value
// at a time. It works on z, the states on top of the observables, so that correlated measurement
// errors need no special case. The infinite part of the variance is kept as a factor, which loses a
// column at each diffuse update and so ends at exactly zero.
type sequential struct {
	system *System
	origin origin
	n      int
	g      *mat.Dense
	start  Start
	taken  int        // periods
	now    *System    // of the last of those
	noise  *mat.Dense // its H H'

	mean     []float64
	variance *mat.Dense  // only the lower triangle is kept up to date
	trends   [][]float64 // columns of the factor

	trendSize        float64 // of the factor before the last prediction
	sd, gross, scale []float64
	previous         []float64
	state, half      *mat.Dense

	record  bool
	updates []update // of the last step, for the smoother
}

// update is what the smoother needs from conditioning on one value.
type update struct {
	row      int
	surprise float64
	f, fInf  float64   // finite and infinite part of its variance; fInf is 0 in an ordinary update
	m, mInf  []float64 // the same of its covariance with z
}

func newSequential(s *System, start Start) (*sequential, error) {
	o, err := s.origin(start)
	if err != nil {
		return nil, err
	}
	return sequentialFrom(s, start, o), nil
}

func sequentialFrom(s *System, start Start, o origin) *sequential {
	n, p, _ := s.Dims()
	g, _ := s.stacked()
	f := &sequential{
		system: s, origin: o, n: n, g: g, noise: new(mat.Dense), start: start,
		mean: make([]float64, n+p), variance: mat.NewDense(n+p, n+p, nil),
		sd: make([]float64, n), gross: make([]float64, p), previous: make([]float64, n),
	}
	if n > 0 {
		f.state, f.half = mat.NewDense(n, n, nil), mat.NewDense(n+p, n, nil)
	}
	if o.variance != nil {
		f.variance.Copy(o.variance)
		deviations(f.sd, o.variance)
	}
	if o.diffuse != nil {
		f.scale = s.loadingScale()
		for j := range o.diffuse.RawMatrix().Cols {
			column := make([]float64, n+p)
			mat.Col(column[:n], j, o.diffuse)
			f.trends = append(f.trends, column)
		}
	}
	return f
}

// stateVariance returns the finite part of the variance of x, in memory that the next step overwrites.
func (f *sequential) stateVariance() *mat.Dense {
	for i := range f.n {
		for j, v := range f.variance.RawRowView(i)[:i+1] {
			f.state.Set(i, j, v)
			f.state.Set(j, i, v)
		}
	}
	return f.state
}

// advance replaces z by G x.
func (f *sequential) advance(z []float64) {
	copy(f.previous, z)
	clear(z)
	if f.n == 0 {
		return
	}
	for i := range z {
		z[i] = floats.Dot(f.g.RawRowView(i), f.previous)
	}
}

// wide reports whether the next period is the Wide start's first.
func (f *sequential) wide() bool { return f.start == Wide && f.taken == 0 }

func (f *sequential) predict() {
	if s := f.system; f.now == nil || s.episode(f.taken) != s.episode(f.taken-1) {
		f.now = s.at(f.taken)
		_, h := f.now.stacked()
		f.noise.Mul(h, h.T())
	}
	f.advance(f.mean)
	f.trendSize = 0
	for _, column := range f.trends {
		f.trendSize = math.Hypot(f.trendSize, floats.Norm(column[:f.n], 2))
		f.advance(column)
	}
	switch {
	case f.wide():
		f.variance.Copy(f.system.wideFirstPeriod())
	case f.n == 0 || f.start == Conditional:
		f.variance.Copy(f.noise)
	default:
		f.half.Mul(f.g, f.stateVariance())
		for i := range f.mean {
			row, noise, half := f.variance.RawRowView(i), f.noise.RawRowView(i), f.half.RawRowView(i)
			for j := range i + 1 {
				row[j] = noise[j] + floats.Dot(half, f.g.RawRowView(j))
			}
		}
	}
	for i := range f.gross {
		f.gross[i] = f.variance.At(f.n+i, f.n+i)
		if !f.wide() {
			f.gross[i] = max(f.gross[i], f.now.grossVariance(i, f.sd))
		}
	}
	deviations(f.sd, f.variance)
	f.taken++
}

// step moves to the next period, conditions on its observations and returns their log density.
func (f *sequential) step(y []float64) (float64, error) {
	f.predict()
	return f.observe(y)
}

func (f *sequential) observe(y []float64) (float64, error) {
	f.updates = nil
	size := len(f.mean)
	columns := make([]float64, size*len(y))
	var term float64
	for i, value := range y {
		if math.IsNaN(value) {
			continue
		}
		row := f.n + i
		u := update{row: row, surprise: value - f.mean[row], f: f.variance.At(row, row), m: columns[i*size : (i+1)*size]}
		copy(u.m, f.variance.RawRowView(row)[:row])
		for j := row; j < size; j++ {
			u.m[j] = f.variance.At(j, row)
		}
		switch {
		case f.diffuse(i):
			f.diffuseUpdate(&u)
			term -= 0.5 * (logTwoPi + math.Log(u.fInf))
		case u.f > singularShare*f.gross[i]:
			f.ordinaryUpdate(&u)
			term -= 0.5 * (logTwoPi + math.Log(u.f) + u.surprise*u.surprise/u.f)
		default:
			return 0, ErrSingular
		}
		if f.record {
			f.updates = append(f.updates, u)
		}
	}
	if math.IsNaN(term) {
		return 0, ErrSingular
	}
	return term, nil
}

// diffuse reports whether observable i loads on a trend that is still unknown.
func (f *sequential) diffuse(i int) bool {
	var loading float64
	for _, column := range f.trends {
		loading = math.Hypot(loading, column[f.n+i])
	}
	return len(f.trends) > 0 && loading > diffuseShare*f.scale[i]*f.trendSize
}

func (f *sequential) ordinaryUpdate(u *update) {
	floats.AddScaled(f.mean, u.surprise/u.f, u.m)
	for i, m := range u.m {
		floats.AddScaled(f.variance.RawRowView(i)[:i+1], -m/u.f, u.m[:i+1])
	}
}

func (f *sequential) diffuseUpdate(u *update) {
	// Rotate the factor until its first column alone loads on this value. That column is then known.
	known := f.trends[0]
	for _, column := range f.trends[1:] {
		r := math.Hypot(known[u.row], column[u.row])
		if r == 0 {
			continue
		}
		c, s := known[u.row]/r, column[u.row]/r
		for j := range known {
			known[j], column[j] = c*known[j]+s*column[j], c*column[j]-s*known[j]
		}
	}
	f.trends = f.trends[1:]
	loading := known[u.row]
	u.fInf, u.mInf = loading*loading, slices.Clone(known)
	floats.Scale(loading, u.mInf)

	gain := known
	floats.Scale(1/loading, gain)
	floats.AddScaled(f.mean, u.surprise, gain)
	for i, k := range gain {
		row := f.variance.RawRowView(i)[:i+1]
		floats.AddScaled(row, k*u.f-u.m[i], gain[:i+1])
		floats.AddScaled(row, -k, u.m[:i+1])
	}
}
