// Package klein solves a linearised rational expectations model
//
//	Lead E[y(+1)] + Current y + Lag y(-1) + Shock e = 0
//
// for its stable solution y = Transition y[States](-1) + Impact e, or says why it has none. The
// method is the ordered generalised Schur decomposition of Klein (2000).
//
// [Solve] works on the whole pencil and is the reference. A [Solver] gives the same answer from a
// smaller pencil and without allocating, and on larger models mostly by doubling.
package klein
