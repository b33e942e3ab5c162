//go:build !(amd64 || arm64) || purego

package linalg

const noVectors = "linalg: this build has no vector kernels"

// Supported lists the sets that this processor can run, slowest first.
func Supported() []Kernels { return []Kernels{PureGo} }

type block struct{}

func (*block) pivot(*Matrix, int, int, float64) { panic(noVectors) }

func productVector(_, _ *Matrix, _ float64, _ []float64, _, _ int, _ *Matrix) { panic(noVectors) }
func dotVector(_, _ *Matrix) float64                                          { panic(noVectors) }
func pivotVector(*Matrix, int, int, float64, float64)                         { panic(noVectors) }
func swapVector(*Matrix, int, int)                                            { panic(noVectors) }
func rotateRowsVector(*Matrix, int, int, Rotation)                            { panic(noVectors) }
func reflectRowsVector(*Matrix, int, int, *Reflector)                         { panic(noVectors) }
func rotatePairsVector(*Matrix, int, int, Rotation)                           { panic(noVectors) }
func reflectPairsVector(*Matrix, int, int, *Reflector)                        { panic(noVectors) }
