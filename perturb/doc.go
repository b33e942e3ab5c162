// Package perturb solves models with Markov chains, and any model at second order, and simulates the solutions.
//
// The method is the perturbation of Maih (2015, Norges Bank working paper 1/2015). Regime i has the
// steady state s_i, and its equations are expanded there. With z = (states(-1) - s_i, shocks, 1),
//
//	y = s_i + [T_i R_i c_i] z + X_i (z ⊗ z)/2.
//
// [Solve] gives a [Solution], with its moments, responses and simulations. A [Solver] gives the first
// order at many values of the parameters without allocating. A [Grid] sweeps some of them.
// docs/switching.md has the equations.
package perturb
