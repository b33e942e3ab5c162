// Package mcmc finds the mode of a log density, samples from it and judges the sample. It knows no economics.
//
// Metropolis-Hastings has three stages, each of which can be saved, so that chains run on separate
// machines give the draws of a local run:
//
//  1. [FindMode] climbs from several starts.
//  2. [Tune] adapts a proposal, freezes it and gives each chain a dispersed start.
//  3. [NewChain] runs one chain; [Sample] runs them all until they converge.
//
// The no-U-turn sampler, [Settings.NUTS], goes through the same stages.
//
// [SMC] needs no mode, weighs separate peaks and gives the marginal likelihood.
// [Summarize] and [Criteria.Judge] diagnose draws from any source.
//
// Every result depends on the seed and the settings alone, never on the number of cores.
package mcmc
