package papers

import (
	"testing"

	"github.com/lastro/lastro/internal/testenv"
)

// BenchmarkReproduce runs at full size, from raw series, with nothing kept from before.
func BenchmarkReproduce(b *testing.B) {
	from := testenv.Shared(b, "data")
	for name, papers := range map[string][]string{"amaral": {"amaral"}, "all": nil} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Reproduce(b.Context(), Options{From: from, Out: b.TempDir()}, papers...); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
