//go:build !purego

package linalg

import "golang.org/x/sys/cpu"

// Supported lists the sets that this processor can run, slowest first.
func Supported() []Kernels {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []Kernels{PureGo}
	case cpu.X86.HasAVX512F:
		return []Kernels{PureGo, AVX2, AVX512}
	}
	return []Kernels{PureGo, AVX2}
}

// widestStrip is the most vectors that multiply takes side by side.
const widestStrip = 3
