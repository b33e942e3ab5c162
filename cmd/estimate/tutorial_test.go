package main

import (
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
)

func TestTheTutorialRunsAsWritten(t *testing.T) {
	page := fileText(t, filepath.Join(testenv.Root(t), "docs", "tutorial.md"))
	t.Chdir(t.TempDir())
	var printed strings.Builder
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(page, -1) {
		for line := range strings.Lines(block[1]) {
			if words := strings.Fields(line); words[0] == "cd" {
				t.Chdir(words[1])
			} else {
				printed.WriteString(estimate(t, words[1:]...).exits(t, exitDone).stdout)
			}
		}
	}
	for _, promised := range []string{"indeterminate", "Converged", "2025Q1", "paths-fan.svg", "draws.mat"} {
		if !strings.Contains(printed.String(), promised) {
			t.Errorf("no command printed %q", promised)
		}
	}
	// The truth is the calibration that the data were simulated from.
	for i, s := range summaryOf(t, wholeRun(t, filepath.Join("runs", "nk"))) {
		if truth := []float64{0.1, 1.5, 0.7, 0.7, 0.5, 0.3, 0.2, 0.15}[i]; math.Abs(s.Mean-truth) > 3*s.SD {
			t.Errorf("%s is %v ± %v, and the truth %v", s.Parameter, s.Mean, s.SD, truth)
		}
	}
}
