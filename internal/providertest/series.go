package providertest

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

// A Series writes itself as a header and lines such as "2020Q1,1.5", with nothing for a missing value.
type Series interface{ WriteCSV(io.Writer) error }

// An observation is one of those lines.
type observation struct {
	period, value string
	day           time.Time // the period's first
}

// series is what the server holds under one id. It is empty for an unknown one.
type series []observation

func parse(s Series) (series, error) {
	var text strings.Builder
	if err := s.WriteCSV(&text); err != nil {
		return nil, err
	}
	var out series
	for _, line := range strings.Fields(text.String())[1:] {
		period, value, _ := strings.Cut(line, ",")
		first := strings.NewReplacer("Q1", "-01", "Q2", "-04", "Q3", "-07", "Q4", "-10").Replace(period) + "-01-01"
		day, err := time.Parse(time.DateOnly, first[:len(time.DateOnly)])
		if err != nil {
			return nil, fmt.Errorf("%q is not a period: %w", period, err)
		}
		out = append(out, observation{period, value, day})
	}
	return out, nil
}

func (s series) isDaily() bool { return len(s[0].period) == len(time.DateOnly) }

// each formats the observations, with the provider's mark for a missing value.
// Those for which format returns "" are left out.
func (s series) each(missing string, format func(observation) string) []string {
	var items []string
	for _, o := range s {
		if o.value == "" {
			o.value = missing
		}
		if item := format(o); item != "" {
			items = append(items, item)
		}
	}
	return items
}

func jsonList(items []string) string { return "[" + strings.Join(items, ",") + "]" }

type period[P any] interface {
	Add(int) P
	Compare(P) int
	Start() time.Time
}

// Simulated returns a made-up series that wanders within a tenth of level, with four decimals.
// A daily one has no weekends. A longer series of the same seed and start begins with the shorter one.
func Simulated[P period[P]](first, last P, level float64, seed uint64) (periods []P, values []float64) {
	r := rand.New(rand.NewPCG(seed, 0))
	daily := first.Add(1).Start().Sub(first.Start()) == 24*time.Hour
	var x float64
	for p := first; p.Compare(last) <= 0; p = p.Add(1) {
		if d := p.Start().Weekday(); daily && (d == time.Saturday || d == time.Sunday) {
			continue
		}
		x = 0.9*x + 0.01*(2*r.Float64()-1)
		periods, values = append(periods, p), append(values, math.Round(level*(1+x)*1e4)/1e4)
	}
	return periods, values
}
