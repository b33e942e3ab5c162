package linalg

import "os"

//go:generate go run ./gen .

// Kernels names a set of kernels.
type Kernels uint8

// The sets: two for amd64, and one for arm64.
const (
	PureGo Kernels = iota
	AVX2
	AVX512
	NEON
)

func (k Kernels) String() string { return [...]string{"go", "avx2", "avx512", "neon"}[k] }

var active = choose(os.Getenv("LASTRO_KERNELS"))

// choose returns the named set if the processor has it, and otherwise its fastest.
func choose(name string) Kernels {
	sets := Supported()
	for _, k := range sets {
		if k.String() == name {
			return k
		}
	}
	return sets[len(sets)-1]
}

// Active returns the set in use.
func Active() Kernels { return active }

// Use switches sets, for tests and benchmarks, and returns a function that switches back. No other
// goroutine may be in a kernel meanwhile.
func Use(k Kernels) (restore func()) {
	before := active
	active = k
	return func() { active = before }
}

var flops int

// Flops returns the floating-point operations of the kernels so far, without those on padding. It
// is zero unless built with the tag flops, which is for benchmarks on one goroutine.
func Flops() int { return flops }

func count(operations int) {
	if counting {
		flops += operations
	}
}
