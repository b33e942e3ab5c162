package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
)

// TestAgreesWithDynare runs the models in testdata, which between them use most of the language, on simulated noise.
func TestAgreesWithDynare(t *testing.T) {
	testenv.Program(t, "dynare-preprocessor")
	testenv.Program(t, "octave-cli")
	r, table := rand.New(rand.NewPCG(1, 1)), "y,b\n"
	for range 40 {
		table += fmt.Sprintf("%.6f,%.6f\n", 2.5+0.3*r.NormFloat64(), 20+0.3*r.NormFloat64())
	}
	data := filepath.Join(t.TempDir(), "simulated.csv")
	if err := os.WriteFile(data, []byte(table), 0o644); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err := run(t.Context(), []string{"-cache", "", "-data", data, "testdata"}, &out)
	if report := out.String(); err != nil || !strings.HasSuffix(report, "\n   6 agrees\n") || strings.Count(report, "log posterior") != 6 {
		t.Errorf("%v\n%s", err, report)
	}
}

func TestCompareSeesEachKindOfDifference(t *testing.T) {
	const report = "names a b\ncode 0\nsteady_state 1 2\ncovariance 4 1 1 1\nautocorrelation 0.5 0\nlog_prior -1\nlog_posterior -1000\n"
	for change, want := range map[[2]string]verdict{
		{"", ""}:                         agrees,
		{"1 2\n", "1 2.000001\n"}:        agrees,
		{"1 2\n", "1 2.00001\n"}:         differs,
		{"code 0", "code 4"}:             differs,
		{"4 1 1 1", "4 -1 -1 1"}:         differs,
		{"4 1 1 1", "NaN NaN NaN 1"}:     differs,
		{"0.5 0", "0.5 0.1"}:             differs,
		{"-1000", "-1000.00001"}:         differs,
		{"log_prior -1", "log_prior -2"}: differs,
		{"code 0", "error no"}:           refused,
	} {
		ours := parseReport(strings.Replace(report, change[0], change[1], 1))
		if got, detail := compare(ours, parseReport(report)); got != want {
			t.Errorf("%q: %s (%s), want %s", change, got, detail, want)
		}
	}
	if got := parseReport(report).correlation[1]; math.Abs(got-0.5) > 1e-15 {
		t.Errorf("the correlation is %v, want 0.5", got)
	}
}
