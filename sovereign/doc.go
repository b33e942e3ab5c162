// Package sovereign solves models of sovereign default globally, by iterating on a grid.
//
// The default block is written once: a government that borrows long term from risk-neutral lenders,
// may default, and later returns to the market. Taste shocks smooth both of its choices. The block takes
// the rest of the model as an [Economy]. Those built in are the NK-Default model of Arellano, Bai and
// Mihalache (2020) with its variants, and the textbook [Endowment]; [Preset] gives their parameters.
//
// A [Solution] yields simulations, the stationary distribution, impulse responses, welfare and event
// studies. docs/sovereign.md has the equations.
package sovereign
