package reports_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

func compared(t *testing.T, all ...*runs.Run) (*reports.Comparison, string) {
	c := must(reports.Compare(t.Context(), all...))
	var b strings.Builder
	if err := c.WriteText(&b); err != nil {
		t.Fatal(err)
	}
	return c, narrow(t, b.String())
}

// With y ~ N(mu, 1) and mu ~ N(0, s²), the data are normal with covariance I + s² 11'.
func TestPosteriorOdds(t *testing.T) {
	y := autoregression(2, 0, 30)
	n, sum := float64(len(y)), floats.Sum(y)
	exact := func(s float64) float64 {
		return -(n*math.Log(2*math.Pi) + math.Log(1+n*s*s) + floats.Dot(y, y) - s*s*sum*sum/(1+n*s*s)) / 2
	}
	prior := func(s float64) string {
		return whiteNoise + fmt.Sprintf("estimated_params; mu, 0, , , normal_pdf, 0, %g; end;", s)
	}
	run := func(model, observables string, o pipeline.Options) *runs.Run {
		return newProject(t, model, observables, "").run(o).Run
	}
	atMode := pipeline.Options{ModeOnly: true}
	wide, tight := run(prior(10), asCSV("y", y), pipeline.Options{}), run(prior(0.02), asCSV("y", y), pipeline.Options{})
	renamed := run(strings.NewReplacer(" y;", " x;", " y =", " x =").Replace(prior(1)), asCSV("x", y), atMode)

	c, text := compared(t, wide, tight, renamed)
	contains(t, text, "Run 1: Bridge sampling.", "Run 3: Laplace approximation.")
	total := floats.LogSumExp([]float64{exact(10), exact(0.02), exact(1)})
	for i, s := range []float64{10, 0.02, 1} {
		o := c.Odds[i]
		near(t, o.Method, o.LogMarginalLikelihood, exact(s), 0.01)
		near(t, "the probability", o.Probability, math.Exp(exact(s)-total), 0.005)
		if known := o.StandardError > 0 && o.StandardError < 0.01; known != (i < 2) {
			t.Errorf("%s has the error %v", o.Method, o.StandardError)
		}
	}
	if _, text := compared(t, wide, tight); !strings.Contains(text, "* This run has another model") || !strings.Contains(text, "posterior odds") {
		t.Errorf("the move has no star, or there are no odds: %s", text)
	}

	revised := append([]float64{9}, y[1:]...)
	for want, other := range map[string]*runs.Run{
		"the values of y differ":      run(prior(1), asCSV("y", revised), atMode),
		"and the other 1 to 29":       run(prior(1)+"estimation(nobs=29);", asCSV("y", y), atMode),
		"presamples are 0 and 4":      run(prior(1)+"estimation(presample=4);", asCSV("y", y), atMode),
		"needs a prior on every para": run(whiteNoise+"estimated_params; mu, 0; end;", asCSV("y", y), pipeline.Options{}),
	} {
		c, text := compared(t, wide, other)
		if contains(t, text, "cannot be compared", want, "Moves since run"); c.Odds != nil {
			t.Errorf("%s: got %v", want, c.Odds)
		}
		if _, err := reports.Compare(t.Context(), wide, tight, other); !badinput.Is(err) {
			t.Errorf("%s: three runs gave %v", want, err)
		}
	}
}
