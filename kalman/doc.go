// Package kalman evaluates the Gaussian likelihood of a linear state-space [System] and smooths its
// states and disturbances. It does the same for a [Switching] system, whose matrices follow a Markov chain.
//
// [LogLikelihood] and [Kim] are the textbook filters, and the references for the faster [Filter] and
// [KimFilter]. [Hamilton] filters the probabilities of regimes for any model. Observations are one row a
// period, with NaN for a missing value in any pattern; a System takes them as deviations from their means.
// An [Adjoint] differentiates the [Filter].
// Log likelihoods carry every constant: log 2π counts once for each observed value.
//
// The kinds of [Start] are Dynare's lik_init 1, 2 and 3, and its conditional_likelihood. The diffuse
// filter and the smoother are Durbin and Koopman's. docs/likelihood.md has the methods.
package kalman
