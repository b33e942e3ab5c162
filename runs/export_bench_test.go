package runs

import (
	"fmt"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/lastro/lastro/mcmc"
)

// BenchmarkWrite reports the time of one draw, which stays the same when there are ten times as many.
func BenchmarkWrite(b *testing.B) {
	for _, n := range []int{50_000, 500_000} {
		s, _ := newRun(b, numbered(33), 4, n/4, autoregress)
		for _, format := range ExportFormats() {
			b.Run(fmt.Sprint(format, "/", n), func(b *testing.B) {
				path := filepath.Join(b.TempDir(), "out")
				for b.Loop() {
					_, err := writeExport(b.Context(), s, format, path)
					check(b, err)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/draw")
			})
		}
	}
}

// BenchmarkFiveMillion summarises and exports 5 million draws of 33 parameters, and reports all the
// memory that the process has taken from the system. Run it alone, with -benchtime 1x and 5 GB of disk.
func BenchmarkFiveMillion(b *testing.B) {
	s, _ := newRun(b, numbered(33), 4, 1_250_000, autoregress)
	measure := func(name string, work func(b *testing.B)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				work(b)
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
	for _, format := range ExportFormats() {
		measure(fmt.Sprint("export/", format), func(b *testing.B) { mustWrite(b, s, format) })
	}
	measure("summary", func(b *testing.B) {
		for _, name := range s.Draws.Names() {
			chains, err := s.Draws.Column(name)
			check(b, err)
			mcmc.Summarize(name, chains)
		}
	})
}
