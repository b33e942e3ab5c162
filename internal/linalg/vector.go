//go:build (amd64 || arm64) && !purego

package linalg

// panel is one strip of c = d + scale a b. Steps are in bytes.
type panel struct {
	c, d, a, b                        *float64
	cStep, dStep, down, across, bStep int
	rows, inner, vectors              int
	scale                             float64
}

var zeros [widestStrip * lanes]float64

// span returns the address of m's element (0, j), after checking that width columns from there lie
// inside m's memory in every row: the assembly checks nothing.
func span(m *Matrix, j, width int) *float64 {
	_ = m.Data[(m.Rows-1)*m.Stride+j+width-1]
	return &m.Data[j]
}

func productVector(m, d *Matrix, scale float64, a []float64, down, across int, b *Matrix) {
	_ = a[(m.Rows-1)*down+(b.Rows-1)*across]
	var p panel
	p.a, p.d, p.down, p.across = &a[0], &zeros[0], 8*down, 8*across
	p.cStep, p.bStep, p.rows, p.inner, p.scale = 8*m.Stride, 8*b.Stride, m.Rows, b.Rows, scale
	shift := 3
	if active == AVX2 {
		shift = 2
	}
	for j := 0; j < m.Cols; {
		vectors := (m.Cols-j-1)>>shift + 1
		if vectors == 4 { // Two and two keep more sums in flight than three and one.
			vectors = 2
		}
		p.vectors = min(vectors, widestStrip)
		width := p.vectors << shift
		p.c, p.b = span(m, j, width), span(b, j, width)
		if d != nil {
			p.d, p.dStep = span(d, j, width), 8*d.Stride
		}
		multiply(&p)
		j += width
	}
}

func dotVector(a, b *Matrix) float64 {
	var columns [lanes]float64
	sum := 0.0
	for j := 0; j < a.Cols; j += lanes {
		columnDots(&columns, span(a, j, lanes), span(b, j, lanes), 8*a.Stride, 8*b.Stride, a.Rows)
		for _, v := range columns[:min(lanes, a.Cols-j)] {
			sum += v
		}
	}
	return sum
}

func pivotVector(m *Matrix, k, first int, scale, weight float64) {
	j := k &^ (lanes - 1)
	width := Padded(m.Cols) - j
	span(m, j, width)
	rows, pivot := &m.Data[first*m.Stride+j], &m.Data[k*m.Stride+j]
	subtractPivot(rows, pivot, 8*m.Stride, m.Rows-first, 8*width, 8*(k-j), scale, weight)
}

// block is up to one vector's columns of an elimination. Their steps have been taken within those
// columns, which now hold the multipliers. All but depth is in bytes.
type block struct {
	step, width int // of a row, and of what lies to the right of the multipliers
	first, end  int // offsets of the first pivot row, and of the end of the rows
	depth       int
	scales      [lanes]float64 // of the pivot rows
}

// laterLanes[lanes-1-k:] is a mask of the lanes after k.
var laterLanes = [2 * lanes]int64{lanes: -1, -1, -1, -1, -1, -1, -1, -1}

// pivot takes step k of n, as Matrix.pivot does for all rows. The columns to the right wait for the block's
// last step, and are then read and written once for all its steps.
func (b *block) pivot(m *Matrix, k, n int, scale float64) {
	j, lane := k&^(lanes-1), k&(lanes-1)
	b.scales[lane] = scale
	eliminateColumn(span(m, j, lanes), &m.Data[k*m.Stride+j], 8*m.Stride, m.Rows, 8*lane, &laterLanes[lanes-1-lane], scale)
	if width := Padded(m.Cols) - j; (lane == lanes-1 || k == n-1) && width > lanes {
		b.step, b.width = 8*m.Stride, 8*(width-lanes)
		b.first, b.end, b.depth = j*b.step, m.Rows*b.step, lane+1
		eliminateBlock(span(m, j, width), b)
	}
}

func swapVector(m *Matrix, k, other int) {
	j := k &^ (lanes - 1)
	width := Padded(m.Cols) - j
	span(m, j, width)
	swap(&m.Data[k*m.Stride+j], &m.Data[other*m.Stride+j], 8*width)
}

func rotateRowsVector(m *Matrix, i, first int, g Rotation) {
	at, count := i*m.Stride+first, (m.Cols-first+3)>>2
	_ = m.Data[at+m.Stride+4*count-1]
	rotate4(&m.Data[at], 8*m.Stride, 32, count, g.C, g.S)
}

func reflectRowsVector(m *Matrix, i, first int, h *Reflector) {
	at, count := i*m.Stride+first, (m.Cols-first+3)>>2
	_ = m.Data[at+2*m.Stride+4*count-1]
	reflect4(&m.Data[at], 8*m.Stride, 32, count, h)
}

func rotatePairsVector(m *Matrix, j, rows int, g Rotation) {
	_ = m.Data[(rows-1)*m.Stride+2*j+3]
	rotate2(&m.Data[2*j], 16, 8*m.Stride, rows, g.C, g.S)
}

func reflectPairsVector(m *Matrix, j, rows int, h *Reflector) {
	_ = m.Data[(rows-1)*m.Stride+2*j+5]
	reflect2(&m.Data[2*j], 16, 8*m.Stride, rows, h)
}

// The bodies of these are gen's. Steps, gaps, widths and columns are in bytes.

//go:noescape
func multiply(p *panel)

// columnDots sums the products of matching elements down each column of one vector.
//
//go:noescape
func columnDots(out *[lanes]float64, a, b *float64, aStep, bStep, rows int)

// subtractPivot is Matrix.pivot. It skips the rows that are already zero in the column.
//
//go:noescape
func subtractPivot(rows, pivot *float64, step, count, width, column int, scale, weight float64)

// eliminateColumn is Matrix.pivot within one vector's columns. It changes only the later lanes.
//
//go:noescape
func eliminateColumn(rows, pivot *float64, step, count, column int, later *int64, scale float64)

// eliminateBlock repeats a block's steps in the columns to its right.
//
//go:noescape
func eliminateBlock(multipliers *float64, b *block)

//go:noescape
func swap(a, b *float64, width int)

// These mix groups of two or of four numbers that lie gap apart, then move on by step.

//go:noescape
func rotate2(x *float64, gap, step, count int, c, s float64)

//go:noescape
func rotate4(x *float64, gap, step, count int, c, s float64)

//go:noescape
func reflect2(x *float64, gap, step, count int, h *Reflector)

//go:noescape
func reflect4(x *float64, gap, step, count int, h *Reflector)
