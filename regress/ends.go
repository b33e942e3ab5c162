package regress

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/mcmc"
)

// ErrEmptyRegime reports that the data do not fill the regimes asked for.
var ErrEmptyRegime = errors.New("empty regime")

// sameHeight is the difference in log likelihood within which two climbs have ended at one maximum.
const sameHeight = 1e-5

// collect sets the maxima from the climbs' ends, and returns the highest end with each flaw.
// If guessed, the last climb began at the guess.
func (fit *SwitchingFit) collect(d Design, s *standardized, ends []mcmc.Maximum, guessed bool) []float64 {
	l, flawed := s.newLikelihood(), slices.Repeat([]float64{math.Inf(-1)}, int(flaws))
	known := func(height float64) int {
		return slices.IndexFunc(fit.Maxima, func(m Maximum) bool { return math.Abs(m.LogLikelihood-height) < sameHeight })
	}
	for i, end := range ends {
		height := s.inDataUnits(end.Density.LogPosterior())
		if known(height) < 0 {
			m, flaw := l.settle(d, end.Point)
			if flaw != sound {
				flawed[flaw] = max(flawed[flaw], height)
				continue
			}
			if height = m.LogLikelihood; known(height) < 0 {
				fit.Maxima = append(fit.Maxima, m)
			}
		}
		m := &fit.Maxima[known(height)]
		m.Starts++
		m.FromGuess = m.FromGuess || guessed && i == len(ends)-1
	}
	slices.SortFunc(fit.Maxima, func(a, b Maximum) int { return cmp.Compare(b.LogLikelihood, a.LogLikelihood) })
	return flawed
}

// judge takes the highest maximum, and says what speaks against it.
func (fit *SwitchingFit) judge(d Design, s *standardized, flawed []float64) error {
	const advice = "try fewer regimes or more common regressors, or leave out an outlier"
	fit.LogLikelihood = math.Inf(-1)
	if fit.Maxima != nil {
		fit.Maximum = fit.Maxima[0]
	}
	above := func(f flaw) bool { return flawed[f] > fit.LogLikelihood+sameHeight }
	switch {
	case !math.IsInf(flawed[exactFit], -1):
		return badinput.Errorf("%d regimes give %s exactly, so the likelihood has no maximum", s.regimes, d.Y.Name)
	case above(emptyRegime):
		return badinput.Errorf("%w: at the highest log likelihood found, %.4f, one of the %d regimes repeats another "+
			"or has fewer events than its %d coefficients; %s", ErrEmptyRegime, flawed[emptyRegime], s.regimes, s.switching, advice)
	case fit.Maxima == nil:
		return badinput.Errorf("every climb ended on a ridge or a saddle, so the data do not identify %d regimes; %s", s.regimes, advice)
	case above(noPeak):
		fit.warn("a climb reached the higher log likelihood %.4f, on a ridge or a saddle where some parameter is not identified", flawed[noPeak])
	}
	for k, regime := range fit.Regimes {
		if regime.Events < 5*float64(s.switching) {
			fit.warn("at the highest maximum regime %d rests on %.1f events: it may be no more than outliers, and its errors mean little", k+1, regime.Events)
		}
	}
	if fit.Starts == 1 {
		fit.warn("only one climb reached the highest maximum, so more starts may find a higher")
	}
	return nil
}

func (fit *SwitchingFit) warn(format string, args ...any) {
	fit.Warnings = append(fit.Warnings, fmt.Sprintf(format, args...))
}
