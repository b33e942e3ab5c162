// Package tinyjob writes, for tests, a project that is estimated in a moment: an AR(1) on simulated
// data, whose posterior is known by quadrature.
package tinyjob

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Model has flat priors, so that its posterior is its likelihood on a rectangle.
const Model = `var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
shocks; var e; stderr 1; end;
varobs y;
estimated_params;
rho, 0.5, , , uniform_pdf, , , -0.9, 0.95;
stderr e, 1, , , uniform_pdf, , , 0.3, 3;
end;
`

// Settings has the one job "ar", which needs no network.
const Settings = `[series.simulated]
source = "file"
path = "y.csv"

[jobs.ar]
model = "ar.mod"
observables.y = "simulated"
`

// Project is a folder with pipeline.toml, ar.mod and y.csv.
type Project struct {
	Dir string
	tb  testing.TB
}

// New writes a project with 80 quarters of data. more goes at the end of its settings, inside [jobs.ar].
func New(tb testing.TB, more string) Project {
	tb.Helper()
	p := Project{tb.TempDir(), tb}
	p.Write("pipeline.toml", Settings+more)
	p.Write("ar.mod", Model)
	p.WriteSeries(Series(80))
	return p
}

// Path returns the path of a file in the project.
func (p Project) Path(name ...string) string { return filepath.Join(p.Dir, filepath.Join(name...)) }

// Write writes a file in the project.
func (p Project) Write(name, content string) {
	p.tb.Helper()
	if err := os.WriteFile(p.Path(name), []byte(content), 0o644); err != nil {
		p.tb.Fatal(err)
	}
}

// WriteSeries writes y.csv, quarterly from 2000Q1.
func (p Project) WriteSeries(y []float64) {
	p.tb.Helper()
	var text strings.Builder
	text.WriteString("date,y\n")
	for t, v := range y {
		fmt.Fprintf(&text, "%dQ%d,%v\n", 2000+t/4, 1+t%4, v)
	}
	p.Write("y.csv", text.String())
}

// Series simulates n values with rho 0.6 and unit shocks. A longer series begins with a shorter one.
func Series(n int) []float64 {
	r := rand.New(rand.NewPCG(7, 7))
	y, last := make([]float64, n), 0.0
	for t := range y {
		last = 0.6*last + r.NormFloat64()
		y[t] = math.Round(last*1e6) / 1e6
	}
	return y
}

// Moments are those of the posterior of rho and of the shock's standard deviation.
type Moments struct {
	Mean, SD    [2]float64
	LogMarginal float64
}

// LogPosterior is the exact Gaussian AR(1) likelihood (Hamilton 1994, section 5.2) times the flat prior.
func LogPosterior(y []float64, rho, sd float64) float64 {
	squares := (1 - rho*rho) * y[0] * y[0]
	for t := 1; t < len(y); t++ {
		squares += (y[t] - rho*y[t-1]) * (y[t] - rho*y[t-1])
	}
	n := float64(len(y))
	return -n/2*math.Log(2*math.Pi*sd*sd) + math.Log(1-rho*rho)/2 - squares/(2*sd*sd) - math.Log(1.85*2.7)
}

// Posterior integrates LogPosterior by the midpoint rule.
func Posterior(y []float64) Moments {
	const cells = 300
	offset := LogPosterior(y, 0.6, 1)
	var mass float64
	var m Moments
	for i := range cells {
		for j := range cells {
			theta := [2]float64{-0.9 + 1.85*(float64(i)+0.5)/cells, 0.3 + 2.7*(float64(j)+0.5)/cells}
			w := math.Exp(LogPosterior(y, theta[0], theta[1]) - offset)
			mass += w
			for k, v := range theta {
				m.Mean[k] += w * v
				m.SD[k] += w * v * v
			}
		}
	}
	for k := range m.Mean {
		m.Mean[k] /= mass
		m.SD[k] = math.Sqrt(m.SD[k]/mass - m.Mean[k]*m.Mean[k])
	}
	m.LogMarginal = offset + math.Log(mass*1.85*2.7/cells/cells)
	return m
}
