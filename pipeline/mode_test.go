package pipeline

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/runs"
)

func TestModeOnlyGivesTheLaplaceApproximation(t *testing.T) {
	p := tinyjob.New(t, "")
	run, exact := converge(t, p, Options{ModeOnly: true}).run(), tinyjob.Posterior(tinyjob.Series(80))
	// The approximation's error is of the order of one over the sample's length.
	if m := run.Manifest; !m.ModeOnly || m.MaximumLikelihood || !(math.Abs(*m.Mode.Laplace-exact.LogMarginal) < 0.05) {
		t.Errorf("Laplace gives %v, and quadrature %v", *m.Mode.Laplace, exact.LogMarginal)
	}
	if _, err := run.Draws(); !badinput.Is(err) || !converge(t, p, Options{ModeOnly: true}).Unchanged {
		t.Errorf("its draws: %v", err)
	}
	meetsQuadrature(t, converge(t, p, Options{}).run(), tinyjob.Series(80))
}

// For independent normal data the estimates are the sample's mean and standard deviation s, with
// standard errors s/√n and s/√(2n).
func TestWithoutPriorsItIsMaximumLikelihood(t *testing.T) {
	p := tinyjob.New(t, "")
	p.Write("ar.mod", `var y; varexo e; parameters mu; mu = 0;
model(linear); y = mu + e; end;
varobs y;
estimated_params; mu, 1; stderr e, 2, 0.01, 10; end;`)
	run := converge(t, p, Options{}).run()
	mean, s := stat.PopMeanStdDev(tinyjob.Series(80), nil)
	rows := must(run.Summary())
	got, want := []float64{rows[0].Mode, rows[1].Mode, rows[0].SD, rows[1].SD}, []float64{mean, s, s / math.Sqrt(80), s / math.Sqrt(160)}
	if m := run.Manifest; !floats.EqualApprox(got, want, 1e-4) || !m.MaximumLikelihood || m.Mode.Laplace != nil {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The data fix a² near 4, so there are peaks at ±2. The prior, N(0.5, 0.4²), puts the positive one about 12 log points higher.
func TestALocalPeakIsNamedEverywhere(t *testing.T) {
	p := tinyjob.New(t, "sampler.starts = 40")
	p.Write("ar.mod", `var y; varexo e; parameters a; a = 0;
model(linear); y = a^2 - 4 + e; end;
shocks; var e; stderr 1.25; end;
varobs y;
estimated_params; a, -2, , , normal_pdf, 0.5, 0.4; end;`)
	for _, n := range []int{80, 81} { // The second run starts warm, and searches for nothing.
		p.WriteSeries(tinyjob.Series(n))
		a := converge(t, p, Options{})
		m := a.run().Manifest
		if peaks := m.Mode.Peaks; !m.LocalPeak || len(peaks) != 2 || peaks[0].Sampled || peaks[0].Point[0] < 1.8 || !peaks[1].Sampled {
			t.Fatalf("%+v\n%s", m.Mode, a.log)
		}
		metrics := must(os.ReadFile(p.Path("runs", "ar", jobfolder.MetricsFile)))
		if s := statusOf(p); !s.Latest.LocalPeak || s.Message != "converged on a local peak" || !bytes.Contains(metrics, []byte(`local_peak{lastro_job="ar"} 1`)) {
			t.Errorf("status %+v, metrics:\n%s", s, metrics)
		}
	}
}

func TestMoreDrawsThanMemoryAreRefused(t *testing.T) {
	for _, sampler := range []string{runs.SMC, runs.Metropolis} {
		a := try(t.Context(), tinyjob.New(t, ""), Options{Sampler: sampler, Chains: 1000, Draws: 1e9})
		if !badinput.Is(a.err) || !strings.Contains(a.err.Error(), "GB of memory") {
			t.Errorf("%s: %v", sampler, a.err)
		}
	}
}
