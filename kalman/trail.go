package kalman

import "github.com/lastro/lastro/internal/linalg"

// trail is what a Filter leaves of its last evaluation for an Adjoint to walk back along.
// A nil trail records nothing.
type trail struct {
	legs    []leg
	tiers   []tier
	entries []entry

	shrinker, shrunk linalg.Matrix // E and EP, within the filter's entering
	memory           []float64     // grows to fit the longest trail so far
	used             int
}

// leg is one ordinary step, or the blocks that cross the rest of a run.
type leg struct {
	run        *run
	first, end int           // rows
	state      linalg.Matrix // before the leg
	joint      linalg.Matrix // of a step before its update, or of a block of one period

	firstTier, tiers   int // none in a step
	revealed, anchored bool
}

// tier holds a leg's blocks of one length. The first few are absorbed, and the next tier pairs the rest.
type tier struct {
	shape
	intercept, score        linalg.Matrix
	damped, shrinker, carry linalg.Matrix // EΦ, E and EVΦ' of the tier before, unless revealed
	firstEntry, absorbed    int
}

// entry is the state's meeting with a block.
type entry struct {
	mean, revised           linalg.Matrix // m and m̂
	shrinker, shrunk, carry linalg.Matrix // E, EP and EPΦ'
}

// newTrail also widens f's meeting with a block, so that the same solve gives E and EP.
func newTrail(f *Filter) *trail {
	t, n := new(trail), f.n
	f.entering.all = sideBySide(n, part{&f.entering.coefficients, n}, part{&f.entering.carry, n}, part{&f.shift, 1}, part{&t.shrinker, n}, part{&t.shrunk, n})
	return t
}

func (t *trail) keep(m *linalg.Matrix) linalg.Matrix {
	stride := linalg.Padded(m.Cols)
	end := t.used + m.Rows*stride
	if end > len(t.memory) {
		t.memory = linalg.New(0, 2*end).Data // What was kept stays where it is.
	}
	kept := linalg.Matrix{Rows: m.Rows, Cols: m.Cols, Stride: stride, Data: t.memory[t.used:end]}
	kept.Copy(m)
	t.used = end
	return kept
}

func (t *trail) reset() {
	if t != nil {
		t.legs, t.tiers, t.entries, t.used = t.legs[:0], t.tiers[:0], t.entries[:0], 0
	}
}

func (t *trail) addLeg(f *Filter, r *run, first, end int, joint *linalg.Matrix) {
	if t != nil {
		t.legs = append(t.legs, leg{
			run: r, first: first, end: end, state: t.keep(&f.state), joint: t.keep(joint), firstTier: len(t.tiers),
			revealed: f.revealed, anchored: f.anchored,
		})
	}
}

// dropLeg forgets the last leg, which is one of blocks.
func (t *trail) dropLeg() {
	if t != nil {
		last := len(t.legs) - 1
		first := t.legs[last].firstTier
		t.legs, t.tiers, t.entries = t.legs[:last], t.tiers[:first], t.entries[:t.tiers[first].firstEntry]
	}
}

func (t *trail) addTier(f *Filter, count int) {
	if t == nil {
		return
	}
	l, s := &t.legs[len(t.legs)-1], f.shape
	intercept, score := rows(&f.data.intercept, 0, count), rows(&f.data.score, 0, count)
	next := tier{intercept: t.keep(&intercept), score: t.keep(&score), firstEntry: len(t.entries)}
	next.transition, next.transposed, next.information = t.keep(&s.transition), t.keep(&s.transposed), t.keep(&s.information)
	if !l.revealed {
		next.variance = t.keep(&s.variance)
	}
	if !l.revealed && l.tiers > 0 {
		next.damped, next.shrinker, next.carry = t.keep(&f.damped), t.keep(&f.shrinker), t.keep(&f.between.carry)
	}
	t.tiers = append(t.tiers, next)
	l.tiers++
}

// beforeEntry fills the right sides that newTrail added.
func (t *trail) beforeEntry(f *Filter) {
	if t != nil {
		t.shrinker.Copy(&f.identity)
		t.shrunk.Copy(&f.variance)
	}
}

func (t *trail) addEntry(f *Filter, revised *linalg.Matrix) {
	if t != nil {
		t.entries = append(t.entries, entry{t.keep(&f.mean), t.keep(revised), t.keep(&t.shrinker), t.keep(&t.shrunk), t.keep(&f.entering.carry)})
		t.tiers[len(t.tiers)-1].absorbed++
	}
}
