package x11

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A filter is a moving average. Entry k holds the weights, oldest first, for a value that has only
// k values after it; the last entry is the symmetric one.
type filter [][]float64

// The seasonal averages and their end weights are constants of the method.
var (
	filter3x3 = scaled(27, filter{{5, 11, 11}, {3, 7, 10, 7}, {3, 6, 9, 6, 3}})
	filter3x5 = scaled(60, filter{{9, 17, 17, 17}, {4, 11, 15, 15, 15}, {4, 8, 13, 13, 13, 9}, {4, 8, 12, 12, 12, 8, 4}})
	filter3x9 = append(scaled(1000, filter{
		{51, 112, 173, 197, 221, 246},
		{28, 92, 144, 160, 176, 192, 208},
		{32, 79, 123, 133, 143, 154, 163, 173},
		{34, 75, 113, 117, 123, 128, 132, 137, 141},
		{34, 73, 111, 113, 114, 116, 117, 118, 120, 84},
	}), scaled(27, filter{{1, 2, 3, 3, 3, 3, 3, 3, 3, 2, 1}})...)
)

func scaled(total float64, f filter) filter {
	for _, weights := range f {
		floats.Scale(1/total, weights)
	}
	return f
}

func (f filter) apply(x []float64) []float64 {
	half := len(f) - 1
	out := make([]float64, len(x))
	for t := range x {
		after := len(x) - 1 - t
		switch {
		case t >= half:
			weights := f[min(after, half)]
			out[t] = floats.Dot(weights, x[t-half:][:len(weights)])
		case after >= half:
			for j, w := range f[t] {
				out[t] += w * x[t+half-j]
			}
		default: // too near both ends for any weights
			out[t] = stat.Mean(x, nil)
		}
	}
	return out
}

// yearlyAverage is the centred 2×period average. It is half a year shorter than x at each end.
func yearlyAverage(x []float64, period int) []float64 {
	out := make([]float64, len(x)-period)
	for t := range out {
		out[t] = (floats.Sum(x[t+1:t+period]) + (x[t]+x[t+period])/2) / float64(period)
	}
	return out
}

// henderson returns Henderson's average of an odd length with Musgrave's end weights, which are
// best for a series whose irregular moves noise times as much as its trend.
func henderson(length int, noise float64) filter {
	half := length / 2
	n := float64(half + 2)
	symmetric := make([]float64, length)
	for i := range symmetric {
		j2 := float64((i - half) * (i - half))
		symmetric[i] = ((n-1)*(n-1) - j2) * (n*n - j2) * ((n+1)*(n+1) - j2) * (3*n*n - 16 - 11*j2)
	}
	floats.Scale(1/floats.Sum(symmetric), symmetric)

	f := make(filter, half+1)
	d := 4 / (math.Pi * noise * noise)
	for k := range f {
		kept := half + 1 + k
		size, centre := float64(kept), float64(kept-1)/2
		var lost, moment float64
		for i := kept; i < length; i++ {
			lost += symmetric[i]
			moment += (float64(i) - centre) * symmetric[i]
		}
		slope := moment * d / (1 + d*size*(size*size-1)/12)
		for i, w := range symmetric[:kept] {
			f[k] = append(f[k], w+lost/size+(float64(i)-centre)*slope)
		}
	}
	return f
}

// chooseHenderson takes a longer trend filter the noisier the adjusted series is (the I/C ratio).
func (m Method) chooseHenderson(adjusted []float64, firstPass bool) filter {
	short, usual, long := henderson(9, 1), henderson(13, 3.5), henderson(23, 4.5)
	if m.Period == 4 {
		short, long = henderson(5, 0.001), henderson(7, 4.5)
		usual = short
	}
	from, to := m.Period/2, len(adjusted)-m.Period/2
	trend := usual.apply(adjusted)[from:to]
	// The limits are for monthly changes, and a trend moves three times as far in a quarter.
	ratio := m.movement(m.remove(adjusted[from:to], trend)) / m.movement(trend) * 12 / float64(m.Period)
	switch {
	case ratio < 1:
		return short
	case ratio >= 3.5 && !firstPass:
		return long
	}
	return usual
}
