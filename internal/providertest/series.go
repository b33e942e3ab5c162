package providertest

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/lastro/lastro/data"
)

// Simulated returns a made-up series that wanders within a tenth of level, with four decimals.
// A daily one has no weekends. A longer series of the same seed and start begins with the shorter one.
func Simulated(first, last data.Period, level float64, seed uint64) data.Series {
	r := rand.New(rand.NewPCG(seed, 0))
	var s data.Series
	var x float64
	for p := first; p.Compare(last) <= 0; p = p.Add(1) {
		if d := p.Start().Weekday(); p.Frequency() == data.Daily && (d == time.Saturday || d == time.Sunday) {
			continue
		}
		x = 0.9*x + 0.01*(2*r.Float64()-1)
		s.Periods, s.Values = append(s.Periods, p), append(s.Values, math.Round(level*(1+x)*1e4)/1e4)
	}
	return s
}
