package posterior

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/model"
)

// nearby returns accepted points, each with every parameter moved.
func nearby(p *Posterior) [][]float64 {
	r, density := rand.New(rand.NewPCG(5, 6)), p.Target().NewEvaluator()
	var points [][]float64
	for len(points) < 256 {
		theta := p.Initial()
		for i := range theta {
			theta[i] *= 1 + 0.01*r.NormFloat64()
		}
		if density(theta).Rejected == 0 {
			points = append(points, theta)
		}
	}
	return points
}

func timeEach(b *testing.B, points [][]float64, run func(theta []float64)) {
	b.ReportAllocs()
	before := linalg.Flops()
	for i := 0; b.Loop(); i++ {
		run(points[i%len(points)])
	}
	if flops := linalg.Flops() - before; flops > 0 {
		b.ReportMetric(float64(flops)/float64(b.N), "flops/op")
	}
}

func timeDensity(b *testing.B, p *Posterior) {
	density := p.Target().NewEvaluator()
	timeEach(b, nearby(p), func(theta []float64) { density(theta) })
}

// BenchmarkStages is cumulative: each stage includes the ones before it.
func BenchmarkStages(b *testing.B) {
	for _, name := range []string{"maya", "amaral"} {
		p := paper(b, name)
		w, points := p.newWorkspace(), nearby(p)
		b.Run(name+"/prior", func(b *testing.B) { timeEach(b, points, func(theta []float64) { w.logPrior(theta) }) })
		b.Run(name+"/jacobian", func(b *testing.B) {
			timeEach(b, points, func(theta []float64) { w.logPrior(theta); _, _ = w.evaluator.At(theta) })
		})
		b.Run(name+"/solution", func(b *testing.B) { timeEach(b, points, func(theta []float64) { w.logPrior(theta); w.solve(theta) }) })
		b.Run(name+"/likelihood", func(b *testing.B) { timeDensity(b, p) })
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, k := range linalg.Supported() {
		b.Run("maya/"+k.String(), func(b *testing.B) {
			defer linalg.Use(k)()
			timeDensity(b, paper(b, "maya"))
		})
	}
}

// BenchmarkShapes varies Maya's problem.
func BenchmarkShapes(b *testing.B) {
	p := paper(b, "maya")
	source := string(must(os.ReadFile("../models/maya.mod")))
	noisy := load(source + "shocks; var y = 0.1; var c = 0.1; var pi = 0.1; end;")
	b.Run("square", func(b *testing.B) { timeDensity(b, p) })
	b.Run("more-shocks", func(b *testing.B) { timeDensity(b, must(New(noisy, p.table))) })
	b.Run("ragged", func(b *testing.B) { timeDensity(b, withGaps(p, ragged)) })
	b.Run("scattered", func(b *testing.B) { timeDensity(b, withGaps(p, scattered)) })
	b.Run("880-periods", func(b *testing.B) { timeDensity(b, simulated(p.model, 880)) })
}

// BenchmarkSize times a ring of trading New Keynesian economies, five variables each, three of them observed.
func BenchmarkSize(b *testing.B) {
	for _, economies := range []int{6, 60} {
		b.Run(fmt.Sprintf("variables=%d", 5*economies), func(b *testing.B) { timeDensity(b, simulated(ring(economies), 88)) })
	}
}

func ring(economies int) *model.Model {
	var head, equations, shocks strings.Builder
	for i := range economies {
		local := strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint((i+1)%economies))
		head.WriteString(local.Replace("var x# p# i# nx# u#; varexo e# m#;\n"))
		equations.WriteString(local.Replace(`x# = 0.5*x#(+1) + 0.4*x#(-1) - i# + p#(+1) + 0.1*nx# + u#; nx# = x@ - x#;
			p# = 0.99*p#(+1) + kappa*x#; i# = 0.7*i#(-1) + 0.3*(1.5+0.01*#)*p# + m#; u# = rho*u#(-1) + e#;` + "\n"))
		shocks.WriteString(local.Replace("var e# = 1; var m# = 0.1;\n"))
	}
	return load(head.String() + "parameters kappa rho; model(linear);\n" + equations.String() + "end; shocks;\n" + shocks.String() +
		"end; varobs x0 p1 i2; estimated_params; kappa, gamma_pdf, 0.1, 0.05; rho, beta_pdf, 0.7, 0.1; end;")
}

// BenchmarkSwitching times Amaral's model with four regimes. The stages are cumulative.
func BenchmarkSwitching(b *testing.B) {
	p := must(New(must(model.Load("../models/amaral_regimes.mod")), paper(b, "amaral").table))
	w, points := p.newSwitching(), nearby(p)
	b.Run("solution", func(b *testing.B) { timeEach(b, points, func(theta []float64) { w.solve(theta) }) })
	b.Run("likelihood", func(b *testing.B) { timeDensity(b, p) })
	b.Run("history", func(b *testing.B) { timeEach(b, points, func(theta []float64) { must(p.History(theta)) }) })
}
