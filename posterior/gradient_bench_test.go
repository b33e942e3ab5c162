package posterior

import (
	"flag"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/model"
)

// timeGradient takes gradients and evaluations in turns, and reports what a gradient costs in evaluations.
func timeGradient(b *testing.B, p *Posterior) {
	const turn = 4
	target, points, gradient := p.Target(), nearby(p), p.Initial()
	density, differentiate := target.NewEvaluator(), target.NewGradient()
	var evaluations, gradients []float64
	for i := 0; b.Loop(); i += turn {
		batch, start := points[i%len(points):][:turn], time.Now()
		for _, theta := range batch {
			density(theta)
		}
		middle := time.Now()
		for _, theta := range batch {
			differentiate(theta, gradient)
		}
		evaluations, gradients = append(evaluations, float64(middle.Sub(start))/turn), append(gradients, float64(time.Since(middle))/turn)
	}
	median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
	b.ReportMetric(median(gradients), "ns/op")
	b.ReportMetric(median(evaluations), "ns/evaluation")
	b.ReportMetric(median(gradients)/median(evaluations), "evaluations/op")
}

// BenchmarkGradient also takes model files that name their data, after -args.
func BenchmarkGradient(b *testing.B) {
	b.Run("maya", func(b *testing.B) { timeGradient(b, paper(b, "maya")) })
	b.Run("maya/ragged", func(b *testing.B) { timeGradient(b, withGaps(paper(b, "maya"), ragged)) })
	b.Run("maya/scattered", func(b *testing.B) { timeGradient(b, withGaps(paper(b, "maya"), scattered)) })
	b.Run("amaral", func(b *testing.B) { timeGradient(b, paper(b, "amaral")) })
	b.Run("variables=100", func(b *testing.B) {
		timeGradient(b, simulated(must(model.Load("../bench/large/two_countries.mod")), 250))
	})
	b.Run("variables=300", func(b *testing.B) { timeGradient(b, simulated(ring(60), 88)) })
	for _, file := range flag.Args() {
		b.Run(filepath.Base(file), func(b *testing.B) {
			m := must(model.Load(file))
			var names []string
			for _, v := range m.Observed {
				names = append(names, m.Variables[v].Name)
			}
			table := must(ingest.ReadDataFile(m.Options.DataFile, names, ingest.Reading{Sheet: m.Options.Sheet, Cells: m.Options.Cells}))
			timeGradient(b, must(New(m, table)))
		})
	}
}
