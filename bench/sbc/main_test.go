package main

import (
	"io"
	"strings"
	"testing"
)

func TestCalibrationRuns(t *testing.T) {
	for _, sampler := range []string{"mh", "plain", "nuts"} {
		var out strings.Builder
		if err := calibrate(t.Context(), &out, 4, 1, sampler); err != nil || !strings.Contains(out.String(), "4 simulated data sets, 4 converged") {
			t.Errorf("%s: %v\n%s", sampler, err, &out)
		}
	}
}

// A posterior that is too narrow piles the ranks at both ends.
func TestJudgeRejectsPiledRanks(t *testing.T) {
	even, piled := histogram{22, 18, 20, 25, 15, 20, 19, 21, 23, 17}, histogram{40, 20, 15, 12, 13, 13, 12, 15, 20, 40}
	err := judge(io.Discard, []string{"even", "piled"}, []histogram{even, piled})
	if err == nil || err.Error() != "the ranks of piled are not uniform" {
		t.Error(err)
	}
}
