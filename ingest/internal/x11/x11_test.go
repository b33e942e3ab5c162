package x11

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The expected weights are X-11's published ones, to five decimals.
func TestHendersonWeights(t *testing.T) {
	for _, c := range []struct{ got, want []float64 }{
		{henderson(5, 0.001)[2], []float64{-0.07343, 0.29371, 0.55944, 0.29371, -0.07343}},
		{henderson(5, 0.001)[0], []float64{-0.18357, 0.36713, 0.81643}},
		{henderson(9, 1)[0], []float64{-0.15554, -0.03384, 0.18536, 0.42429, 0.57972}},
		{henderson(13, 3.5)[6][:7], []float64{-0.01935, -0.02786, 0, 0.06549, 0.14736, 0.21434, 0.24006}},
		{henderson(13, 3.5)[0], []float64{-0.09186, -0.05811, 0.01202, 0.11977, 0.24390, 0.35315, 0.42113}},
	} {
		if floats.Distance(c.got, c.want, math.Inf(1)) > 1e-5 {
			t.Errorf("got %.5f, want %.5f", c.got, c.want)
		}
	}
}

func TestHendersonKeepsCubics(t *testing.T) {
	x := make([]float64, 40)
	for i := range x {
		x[i] = math.Pow(float64(i)/10-1, 3) + float64(i)
	}
	for _, length := range []int{5, 7, 9, 13, 23} {
		if got := henderson(length, 1).apply(x); !floats.EqualApprox(got[11:29], x[11:29], 1e-12) {
			t.Errorf("the %d-term average changes a cubic", length)
		}
	}
}

func TestFiltersKeepConstantsAndHaveNoDirection(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, f := range []filter{filter3x3, filter3x5, filter3x9, henderson(7, 4.5), henderson(23, 4.5)} {
		for n := 1; n < 30; n++ {
			ones, x := slices.Repeat([]float64{1}, n), make([]float64, n)
			for i := range x {
				x[i] = r.NormFloat64()
			}
			forward := f.apply(x)
			slices.Reverse(x)
			slices.Reverse(forward)
			if !floats.EqualApprox(f.apply(ones), ones, 1e-12) || !floats.EqualApprox(f.apply(x), forward, 1e-12) {
				t.Errorf("filter of %d terms on %d values", 2*len(f)-1, n)
			}
		}
	}
}

// simulate returns a trending series with a known seasonal of about 10%, and that seasonal.
// Its size grows by drift a year.
func simulate(m Method, n int, noise, drift float64) (x, seasonal []float64) {
	r := rand.New(rand.NewPCG(7, uint64(n)))
	for t := range n {
		years := float64(t) / float64(m.Period)
		angle := 2 * math.Pi * years
		s := (0.08*math.Sin(angle) + 0.03*math.Cos(2*angle)) * (1 + drift*years)
		seasonal = append(seasonal, m.Mode.neutral()+s)
		x = append(x, m.Mode.restore(1+0.03*years+noise*r.NormFloat64(), seasonal[t]))
	}
	return x, seasonal
}

func eachMethod(f func(m Method)) {
	for _, mode := range []Mode{Additive, Multiplicative} {
		for _, period := range []int{4, 12} {
			f(Method{mode, period, 0})
			f(Method{mode, period, period - 1})
		}
	}
}

func mustFactors(t *testing.T, m Method, x []float64) []float64 {
	t.Helper()
	factors, err := m.Factors(x)
	if err != nil {
		t.Fatal(err)
	}
	return factors
}

func largestGap(a, b []float64) float64 {
	if floats.HasNaN(a) {
		return math.Inf(1)
	}
	return floats.Distance(a, b, math.Inf(1))
}

func TestRecoversAStableSeasonalAtEveryLength(t *testing.T) {
	eachMethod(func(m Method) {
		for n := 3 * m.Period; n < 13*m.Period; n++ {
			x, want := simulate(m, n, 0, 0)
			if gap := largestGap(mustFactors(t, m, x), want); gap > 1e-3 {
				t.Errorf("%+v, %d values: off by %g", m, n, gap)
			}
		}
	})
}

func TestFollowsAMovingSeasonalThroughNoise(t *testing.T) {
	const noise = 0.005
	eachMethod(func(m Method) {
		x, want := simulate(m, 25*m.Period+1, noise, 0.04) // The seasonal doubles.
		if rms := floats.Distance(mustFactors(t, m, x), want, 2) / math.Sqrt(float64(len(x))); !(rms < noise) {
			t.Errorf("%+v: rms error %g", m, rms)
		}
	})
}

// A plain 3×5 average would pass a fifth of the outlier into its season's factor. Under half of that
// may get through: the short quarterly trend filter takes part of an outlier for trend.
func TestOutlierStaysOutOfTheFactors(t *testing.T) {
	const outlier = 0.4
	eachMethod(func(m Method) {
		x, want := simulate(m, 15*m.Period, 0.003, 0)
		x[7*m.Period+1] += outlier
		if gap := largestGap(mustFactors(t, m, x), want); gap > outlier/10 {
			t.Errorf("%+v: off by %g", m, gap)
		}
	})
}

func TestGapsGetFactors(t *testing.T) {
	eachMethod(func(m Method) {
		n, length := 15*m.Period, 3*m.Period/4
		for _, from := range []int{0, 8*m.Period + 1, n - length} {
			x, want := simulate(m, n, 0.001, 0)
			copy(x[from:], slices.Repeat([]float64{math.NaN()}, length))
			if gap := largestGap(mustFactors(t, m, x), want); gap > 0.005 {
				t.Errorf("%+v, gap at %d: off by %g", m, from, gap)
			}
		}
	})
}

func TestConstantSeriesHasNeutralFactors(t *testing.T) {
	eachMethod(func(m Method) {
		want := slices.Repeat([]float64{m.Mode.neutral()}, 10*m.Period)
		if gap := largestGap(mustFactors(t, m, want), want); gap > 1e-14 {
			t.Errorf("%+v: off by %g", m, gap)
		}
	})
}

func TestSeasonalFilterSuitsTheSeries(t *testing.T) {
	m := Method{Additive, 12, 0}
	for _, c := range []struct {
		noise, drift float64
		terms        int
	}{{0.001, 0.1, 5}, {0.02, 0, 7}} {
		x, _ := simulate(m, 240, c.noise, c.drift)
		for i := range x {
			x[i] -= 1 + 0.03*float64(i)/12
		}
		// Pure noise has a ratio near 7, at the border of the two longer filters.
		if got := 2*len(m.chooseFilter(x)) - 1; got < c.terms || c.terms == 5 && got != 5 {
			t.Errorf("noise %g, drift %g: %d terms", c.noise, c.drift, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	ones := slices.Repeat([]float64{1}, 12)
	if _, err := (Method{Additive, 4, 0}).Factors(ones[:11]); err == nil {
		t.Error("under three years were accepted")
	}
	ones[5] = 0
	if _, err := (Method{Multiplicative, 4, 0}).Factors(ones); err == nil {
		t.Error("a zero was accepted in multiplicative mode")
	}
}
