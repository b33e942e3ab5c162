package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

const tolerance = 1e-6

// answer is what either program makes of a file. Moments are NaN under a unit root.
type answer struct {
	err, posteriorErr string
	status            string
	names             []string

	steadyState, std, autocorrelation []float64
	correlation                       []float64 // row-major
	logPrior, logPosterior            float64
	seconds                           []float64 // Dynare's standard and fast filters
}

func (a answer) estimated() bool { return !math.IsNaN(a.logPosterior) }

type verdict string

const (
	agrees      verdict = "agrees"
	inPart      verdict = "in-part" // agrees as far as Dynare gives numbers
	differs     verdict = "DIFFERS"
	refused     verdict = "refused" // by Lastro alone
	dynareFails verdict = "dynare-fails"
	bothFail    verdict = "both-fail"
)

func compare(ours, theirs answer) (verdict, string) {
	switch {
	case theirs.err != "" && ours.err != "":
		return bothFail, theirs.err
	case theirs.err != "":
		return dynareFails, theirs.err
	case ours.err != "" || ours.posteriorErr != "":
		return refused, cmp.Or(ours.err, ours.posteriorErr)
	case !slices.Equal(ours.names, theirs.names):
		return differs, "in the list of variables"
	// Dynare counts the roots of a singular pencil like any others.
	case ours.status != theirs.status && (ours.status != "singular" || theirs.status == "determinate"):
		return differs, fmt.Sprintf("%s, against Dynare's %s", ours.status, theirs.status)
	}
	v, details := agrees, []string{ours.status}
	if lacking := ours.trimTo(&theirs); lacking > 0 {
		v, details = inPart, append(details, fmt.Sprintf("no moments from Dynare for %d stationary variables", lacking))
	}
	if theirs.posteriorErr != "" {
		v, details = inPart, append(details, "no posterior from Dynare: "+theirs.posteriorErr)
	}
	for _, g := range gaps(ours, theirs) {
		detail := fmt.Sprintf("%s %.0e", g.of, g.size)
		if !(g.size <= tolerance) {
			v, detail = differs, fmt.Sprintf("%s (%s: %.10g against Dynare's %.10g)", detail, g.where, g.ours, g.theirs)
		}
		details = append(details, detail)
	}
	return v, strings.Join(details, ", ")
}

// trimTo blanks the moments that Dynare does not give, and counts the variables that lose them all.
// Dynare takes a loading of 1e-11 on a unit root for real, which rounding can exceed; it has no finite
// moment when the only state is a unit root; and it sets covariances below 1e-12 to zero.
func (a *answer) trimTo(theirs *answer) (lacking int) {
	n := len(theirs.std)
	if len(a.std) != n {
		return 0
	}
	blank := func(i int, lists ...[]float64) {
		for _, values := range lists {
			values[i] = math.NaN()
		}
	}
	for i, sd := range theirs.std {
		if !(sd <= math.MaxFloat64) {
			if !math.IsNaN(a.std[i]) {
				lacking++
			}
			blank(i, a.std, theirs.std)
		}
	}
	for k := range theirs.correlation {
		i, j := k/n, k%n
		scale := a.std[i] * a.std[j]
		// A variable that does not move has correlations of rounding errors.
		if !(min(theirs.std[i], theirs.std[j]) >= tolerance) || theirs.correlation[k] == 0 && math.Abs(a.correlation[k]*scale) < 1e-12 {
			blank(k, a.correlation, theirs.correlation)
			if i == j {
				blank(i, a.autocorrelation, theirs.autocorrelation)
			}
		}
	}
	return lacking
}

// gap is the largest difference in one kind of result.
type gap struct {
	of, where          string
	size, ours, theirs float64
}

func gaps(ours, theirs answer) []gap {
	n := len(ours.names)
	name := func(i int) string { return ours.names[i] }
	all := []gap{widest("steady state", ours.steadyState, theirs.steadyState, name)}
	if theirs.std != nil {
		all = append(all,
			widest("sd", ours.std, theirs.std, name),
			widest("correlation", ours.correlation, theirs.correlation, func(k int) string { return name(k/n) + " and " + name(k%n) }),
			widest("autocorrelation", ours.autocorrelation, theirs.autocorrelation, name))
	}
	if theirs.estimated() {
		all = append(all,
			gap{"log prior", "initial values", math.Abs(ours.logPrior - theirs.logPrior), ours.logPrior, theirs.logPrior},
			gap{"log posterior", "initial values", math.Abs(ours.logPosterior - theirs.logPosterior), ours.logPosterior, theirs.logPosterior})
	}
	return all
}

// widest measures differences as absolute up to 1, and relative beyond. NaN agrees only with NaN.
func widest(of string, ours, theirs []float64, name func(int) string) gap {
	if len(ours) != len(theirs) {
		return gap{of, "count", math.Inf(1), float64(len(ours)), float64(len(theirs))}
	}
	g := gap{of: of}
	for i, want := range theirs {
		size := math.Abs(ours[i]-want) / max(1, math.Abs(want))
		if math.IsNaN(ours[i]) != math.IsNaN(want) {
			size = math.Inf(1)
		}
		if size > g.size {
			g = gap{of, name(i), size, ours[i], want}
		}
	}
	return g
}
