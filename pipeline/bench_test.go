package pipeline

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/pipeline/internal/drawlog"
	"github.com/lastro/lastro/runs"
)

// BenchmarkSummarise takes 33 parameters from the chains' files to the summaries and draws.parquet.
// MB is all the memory that the process has had from the system, so run one size at a time.
func BenchmarkSummarise(b *testing.B) {
	for _, total := range []int{500_000, 5_000_000} {
		b.Run(fmt.Sprint(total), func(b *testing.B) {
			const parameters, count = 33, 4
			length, dir := total/count, b.TempDir()
			log := logrus.New()
			log.SetLevel(logrus.WarnLevel)
			w := &work{env: &env{log: log}}
			for j := range parameters {
				t := &w.target
				t.Names, t.Lower, t.Upper = append(t.Names, fmt.Sprint("p", j)), append(t.Lower, -100), append(t.Upper, 100)
			}
			var all chains
			r, theta := rand.New(rand.NewPCG(1, 1)), make([]float64, parameters)
			for i := range count {
				c := &chain{draws: must(drawlog.Open(filepath.Join(dir, fmt.Sprint(i)), parameters, drawlog.Mark{}))}
				for range length {
					for j := range theta {
						theta[j] = 0.9*theta[j] + r.NormFloat64()
					}
					c.draws.Append(theta[0], theta)
				}
				must(c.draws.Sync())
				all = append(all, c)
			}
			defer all.close()
			s := &sample{
				sampling: runs.Sampling{Chains: count},
				each:     func(i int, visit func(float64, []float64) error) error { return all[i].draws.Each(length, visit) },
			}
			for b.Loop() {
				if _, verdict, err := w.diagnose(b.Context(), all, length); err != nil || !verdict.Converged {
					b.Fatal(verdict, err)
				}
				must(s.writeDraws(b.Context(), &runs.Run{Dir: dir, Manifest: runs.Manifest{Parameters: w.target.Names}}))
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/(1<<20), "MB")
		})
	}
}
