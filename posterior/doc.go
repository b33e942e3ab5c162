// Package posterior joins a model, its priors and data into one log density.
//
// Densities carry every constant and are in the model's own parameters, as Dynare's are. A draw is
// rejected when it has no steady state or no unique stable solution, when a covariance matrix is not
// positive definite, or when it misses irf_calibration or moment_calibration.
//
// A model with one regime has a [StateSpace] at each draw, and one with Markov chains a [History].
package posterior
