package fiscal

import (
	"math"
	"sync"
)

// Powers and exponentials would take most of the time. Their arguments stay near 1 and 0, where a
// table and a Taylor polynomial about the nearest node are several times faster than package math.
// Arguments beyond the tables go to package math.

const (
	nodeBits  = 8 // 256 nodes to an octave, or to a unit
	tableSize = 4 << nodeBits

	powerShift = 52 - nodeBits
	powerFirst = (1023 - 2) << nodeBits // leading bits of 1/4; the table ends at 4

	// steepest bounds the exponent so that the polynomial's relative error stays below 1e-10.
	steepest = 10
)

// powerTable raises numbers to one exponent.
type powerTable struct {
	exponent float64
	nodes    []powerNode
	binomial [4]float64
}

type powerNode struct{ inverse, power float64 }

func newPowerTable(exponent float64) *powerTable {
	t := &powerTable{exponent: exponent}
	if math.Abs(exponent) > steepest {
		return t
	}
	t.nodes = make([]powerNode, tableSize)
	for i := range t.nodes {
		middle := math.Float64frombits(uint64(powerFirst+i)<<powerShift | 1<<(powerShift-1))
		t.nodes[i] = powerNode{1 / middle, math.Pow(middle, exponent)}
	}
	c := 1.0
	for i := range t.binomial {
		c *= (exponent - float64(i)) / float64(i+1)
		t.binomial[i] = c
	}
	return t
}

// raise replaces each x by its power, or by NaN unless it is positive.
func (t *powerTable) raise(x []float64) {
	for i := t.raiseTabulated(x); i < len(x); i += 1 + t.raiseTabulated(x[i+1:]) {
		if x[i] > 0 {
			x[i] = math.Pow(x[i], t.exponent)
		} else {
			x[i] = math.NaN()
		}
	}
}

// raiseTabulated stops at the first number beyond the table and returns its index.
// With no call in the loop, the coefficients stay in registers.
func (t *powerTable) raiseTabulated(x []float64) int {
	nodes, c1, c2, c3, c4 := t.nodes, t.binomial[0], t.binomial[1], t.binomial[2], t.binomial[3]
	for i, v := range x {
		at := math.Float64bits(v)>>powerShift - powerFirst
		if at >= uint64(len(nodes)) {
			return i
		}
		r := v*nodes[at].inverse - 1
		x[i] = nodes[at].power * (1 + r*(c1+r*(c2+r*(c3+r*c4))))
	}
	return len(x)
}

// expNodes holds the exponential from -2 to 2.
var expNodes = sync.OnceValue(func() *[tableSize]float64 {
	var nodes [tableSize]float64
	for i := range nodes {
		nodes[i] = math.Exp(float64(i-tableSize/2) / (1 << nodeBits))
	}
	return &nodes
})

// exponentiate replaces each x by its exponential.
func exponentiate(x []float64) {
	// Adding this rounds a small number to a multiple of 1/256, and leaves the multiple in the low bits.
	const rounder = 3 << (51 - nodeBits)
	nodes, first := expNodes(), math.Float64bits(rounder)-tableSize/2
	for i, v := range x {
		rounded := v + rounder
		at := math.Float64bits(rounded) - first
		if at >= tableSize {
			x[i] = math.Exp(v)
			continue
		}
		r := v - (rounded - rounder)
		x[i] = nodes[at] * (1 + r*(1+r*(1.0/2+r*(1.0/6+r*(1.0/24)))))
	}
}
