package amaral

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/internal/studytest"
	"github.com/lastro/lastro/perturb"
)

// The reference is a separate NumPy solver's. This takes one cell of each kind at the paper's length;
// bench/amaral compares them all.
func TestASampleOfCellsMeetsTheReference(t *testing.T) {
	reference := studytest.CSV(t, testenv.Shared(t, "reference/amaral_switching_published.csv"))
	for _, c := range []struct {
		key     string // table,variable,statistic,sample,rule,risk,order,phi_pi,phi_i,gamma_tau
		economy ergodic.Economy
		measure ergodic.Measure
	}{
		{"6,i,mean,i_positive,1,5,1,,0,", economy(1, 5, 1), ergodic.Where(positiveRate, policyRate)[0]},
		{"7,r,mean,all,2,5,1,,0,", economy(2, 5, 1), realRate},
		{"8,pi,mean,all,5,2,1,1.25,0.9,", economy(5, 2, 1), inflation},
		{"9,i,mean,regime_1,5,2,1,2,0.45,", economy(5, 2, 1), ergodic.Where(ergodic.In("", 1), policyRate)[0]},
		{"10,i,mean,all,5,2,2,1.5,0.75,", economy(5, 2, 2), policyRate},
		{"11,r,mean,all,5,2,1,2.5,0.15,", without(economy(5, 2, 1), "delta_tfp"), realRate},
		{"12,pi,mean,all,5,2,1,1.25,0,", economy(5, 2, 1, "exogenous=1"), inflation},
		{"13,i,mean,all,5,2,1,3,0.6,", without(economy(5, 2, 1), "gamma_nr"), policyRate},
		{"14,V,mean,all,1,0,2,2,0,0.15", economy(1, 0, 2), welfare[0]},
		{"20,VR,mean,all,2,2,2,1.5,0,0.1", economy(2, 2, 2), welfare[1]},
		{"21,VNR,mean,all,1,2,2,3,0,0.2", economy(1, 2, 2), welfare[2]},
	} {
		at := slices.IndexFunc(reference, func(r []string) bool { return strings.Join(r[:10], ",") == c.key })
		if at < 0 {
			t.Fatalf("the reference has no %s", c.key)
		}
		row := reference[at]
		m, err := c.economy.Load()
		for column := 7; column < 10 && err == nil; column++ {
			if row[column] != "" {
				err = m.Set(reference[0][column], studytest.Number(t, row[column]))
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		solution, err := perturb.Solve(m, c.economy.Options)
		if err != nil {
			t.Fatal(err)
		}
		o, err := ergodic.Means(t.Context(), solution, ergodic.Chains(new(study.Sheet), gridRun), []ergodic.Measure{c.measure})
		if err != nil {
			t.Fatal(err)
		}
		ours, want := o.Results[0], studytest.Number(t, row[11])
		if !(math.Abs(ours.Mean-want) <= 4*math.Hypot(ours.Error, studytest.Number(t, row[12]))) {
			t.Errorf("%s: %v (%v) against %v (%s)", c.key, ours.Mean, ours.Error, want, row[12])
		}
	}
}
