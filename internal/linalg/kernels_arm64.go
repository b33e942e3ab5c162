//go:build !purego

package linalg

// Supported lists the sets that this processor can run, slowest first.
func Supported() []Kernels { return []Kernels{PureGo, NEON} }

// widestStrip is the most vectors that multiply takes side by side.
const widestStrip = 1
