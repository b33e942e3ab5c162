package kalman

import "github.com/lastro/lastro/internal/linalg"

// A block is a stretch of periods, described given the state x just before it:
//
//	the log density of its data is  c + η'x − x'Jx/2,
//	its last state is               N(Φx + b, V).
//
// Two neighbours combine into a block of the same form (Särkkä and García-Fernández, 2021), and within
// a run Φ, V and J depend on the length alone. So T periods cost log T matrix operations, and products
// that take all blocks' b and η at once. This file makes the blocks of one period, and
// filter_doubling.go combines them.

// blockShare is singularShare for DD', which must be well clear of singular.
const blockShare = 1e-9

// shape holds the matrices that blocks of one length share.
type shape struct {
	transition, transposed linalg.Matrix // Φ and Φ'
	variance               linalg.Matrix // V
	information            linalg.Matrix // J
}

func newShape(n int) *shape {
	return &shape{linalg.New(n, n), linalg.New(n, n), linalg.New(n, n), linalg.New(n, n)}
}

// blockData holds what depends on the data, a row for each block.
type blockData struct {
	all              linalg.Matrix // [b' | η']
	intercept, score linalg.Matrix
}

func newBlockData(count, n int) *blockData {
	d := new(blockData)
	d.all = sideBySide(count, part{&d.intercept, n}, part{&d.score, n})
	return d
}

// whitened is [DD' | DB' | C | I], and then, for DD' = LL', that times L⁻¹.
type whitened struct {
	all                    linalg.Matrix
	gain, loading, inverse linalg.Matrix // K' = L⁻¹DB', G = L⁻¹C and L⁻¹
	onData                 linalg.Matrix // [K' | G]
	surprise               linalg.Matrix // the spare column
}

func newWhitened(n, p int) whitened {
	var w whitened
	w.all = sideBySide(p, part{new(linalg.Matrix), p + 1}, part{&w.gain, n}, part{&w.loading, n}, part{&w.inverse, p})
	w.onData, w.surprise = through(&w.gain, &w.loading), w.all.Block(0, p, p, 1)
	return w
}

// load takes [DD' | DB'], or a step's joint in its place.
func (w *whitened) load(joint *linalg.Matrix, s *transposed) {
	w.all.Zero()
	for i := range joint.Rows {
		copy(w.all.Row(i), joint.Row(i))
		w.inverse.Set(i, i, 1)
	}
	w.loading.Transpose(&s.loading.observables)
}

// blocks is the memory for crossing runs.
type blocks struct {
	shape, longer *shape
	data, paired  *blockData
	// With as many disturbances as observables the data reveal every shock given x, and V is zero.
	revealed bool

	white       whitened
	weights     linalg.Matrix // turn a row of regressors into its innovations
	innovations linalg.Matrix
	identity    linalg.Matrix
	combining
}

func newBlocks(n, p, periods int) blocks {
	b := blocks{
		shape: newShape(n), longer: newShape(n), data: newBlockData(periods, n), paired: newBlockData(periods, n),
		white: newWhitened(n, p), weights: linalg.New(p+2, p), innovations: linalg.New(periods, p),
		identity: linalg.New(n, n), combining: newCombining(n, periods/2+1),
	}
	b.identity.Identity()
	return b
}

// singlePeriod sets the shape of a block of one period of r, and returns log det DD'. Given x, the
// data are N(Cx, DD'), and tell of the shocks what the gain K does:
//
//	Φ = A − KG,  V = BB' − KK',  J = G'G.
func (f *Filter) singlePeriod(r *run) (float64, bool) {
	s, white, one := &f.system, &f.white, f.shape
	white.load(&s.observedNoise, s)
	s.grossVariances(f.gross, f.spread)
	logDet, ok := r.whiten(&white.all, f.gross, blockShare)
	if !ok {
		return 0, false
	}
	one.transposed.AddMulT(&s.loading.states, -1, &white.loading, &white.gain)
	one.transition.MulT(&one.transposed, &f.identity)
	one.information.MulT(&white.loading, &white.loading)
	if f.revealed = s.disturbances() == r.count && !f.anchored; !f.revealed {
		one.variance.AddMulT(&s.stateNoise, -1, &white.gain, &white.gain)
	}

	onValues, onLevels := rows(&f.weights, 0, f.p), rows(&f.weights, f.p, 2)
	onValues.Transpose(&white.inverse)
	onLevels.AddMul(nil, -1, &f.level, &onValues)
	return logDet, true
}

// singlePeriodData makes a block of each row, and returns the sum of c, but for its constants.
// With the innovation w = L⁻¹(y − constant − t slope),
//
//	b = Kw,  η = G'w,  c = −w'w/2.
func (f *Filter) singlePeriodData(first, end int) float64 {
	count := end - first
	regressors, innovations, data := rows(&f.regressors, first, count), rows(&f.innovations, 0, count), rows(&f.data.all, 0, count)
	innovations.Mul(&regressors, &f.weights)
	data.Mul(&innovations, &f.white.onData)
	return -linalg.Dot(&innovations, &innovations) / 2
}
