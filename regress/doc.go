// Package regress fits the regressions of an event study.
//
// A [Formula] takes a [Design] from a table. [LeastSquares] fits it with robust errors, [TwoStep] with a regressor
// that an earlier regression left over, and [Switching] with coefficients that follow a hidden Markov chain.
//
// Collinear columns, too few events and a regime that stays empty are errors that name their cause.
package regress
