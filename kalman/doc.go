// Package kalman evaluates the Gaussian likelihood of a linear state-space [System] and smooths its
// states and disturbances.
//
// [LogLikelihood] is the textbook filter and the reference for every faster one. Observations are
// deviations from their means, one row a period, with NaN for a missing value in any pattern.
// An [Adjoint] differentiates the fast [Filter].
// Log likelihoods carry every constant: log 2π counts once for each observed value.
//
// The three kinds of [Start] are Dynare's lik_init 1, 2 and 3. The diffuse filter and the smoother
// are Durbin and Koopman's.
package kalman
