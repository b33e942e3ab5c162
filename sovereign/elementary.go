package sovereign

import "math"

// Exponentials and logarithms take half of a solution's time when they come from package math.
// These look up a nearby point and add a short Taylor series. They err by a few units in the 16th place.

const tableBits = 7

var powersOfTwo, logTable = func() (powers [1 << tableBits]float64, logs [1 << tableBits]struct{ inverse, log float64 }) {
	for i := range powers {
		powers[i] = math.Exp2(float64(i) / (1 << tableBits))
		logs[i].inverse = 1 / (1 + (float64(i)+0.5)/(1<<tableBits))
		logs[i].log = -math.Log(logs[i].inverse)
	}
	return powers, logs
}()

func exp(x float64) float64 {
	if !(math.Abs(x) < 40) {
		return math.Exp(x)
	}
	const step, offset = math.Ln2 / (1 << tableBits), 1 << 13 // The offset makes truncation round.
	k := int(x*(1/step)+(offset+0.5)) - offset
	r := x - float64(k)*step
	near := math.Float64frombits(math.Float64bits(powersOfTwo[k&(1<<tableBits-1)]) + uint64(k>>tableBits)<<52)
	square := r * r
	return near + near*(r+square*(1./2+r*(1./6)+square*(1./24+r*(1./120))))
}

func log(x float64) float64 {
	if !(x > 1e-300 && x < 1e300) {
		return math.Log(x)
	}
	bits := math.Float64bits(x)
	near := &logTable[bits>>(52-tableBits)&(1<<tableBits-1)]
	r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*near.inverse - 1
	square := r * r
	return float64(int(bits>>52)-1023)*math.Ln2 + near.log + (r + square*(-1./2+r*(1./3)+square*(-1./4+r*(1./5)-square*(1./6))))
}

// power is math.Pow for a positive base.
func power(x, p float64) float64 {
	n := int(p)
	if float64(n) != p || n < 1 || n > 8 {
		return exp(p * log(x))
	}
	y := x
	for range n - 1 {
		y *= x
	}
	return y
}
