package runs

import "slices"

// Each calls visit on every draw in the file's order, and returns visit's first error as it is.
// Draw.Theta is valid during the call only.
func (r *Draws) Each(visit func(Draw) error) error {
	return r.EachAt(r.Len(), func(i int) int { return i }, visit)
}

// EachAt is Each on the n draws at position(0), position(1), ..., which must rise and be below Len.
// Row groups that hold none of them are not read.
func (r *Draws) EachAt(n int, position func(i int) int, visit func(Draw) error) error {
	loaded := rowGroup{values: make([][]float64, len(r.columns)-counters)}
	theta := make([]float64, len(loaded.values)-1)
	g, first, end := -1, 0, 0
	for i := range n {
		at := position(i)
		if at >= end {
			for at >= end {
				g++
				first, end = end, end+r.rows[g]
			}
			if err := r.load(g, &loaded); err != nil {
				return err
			}
		}
		at -= first
		for j := range theta {
			theta[j] = loaded.values[j+1][at]
		}
		row := Draw{int(loaded.counts[0][at]), int(loaded.counts[1][at]), loaded.values[0][at], theta}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// Subsample returns n draws, evenly spaced over all chains, or every draw when there are no more than n.
func (r *Draws) Subsample(n int) ([]Draw, error) {
	total := r.Len()
	n = max(min(n, total), 0)
	rows := make([]Draw, 0, n)
	err := r.EachAt(n, func(i int) int { return Spaced(i, n, total) }, func(row Draw) error {
		row.Theta = slices.Clone(row.Theta)
		rows = append(rows, row)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return rows, nil
}

// Spaced returns the middle of the i-th of n equal parts of the positions below total.
func Spaced(i, n, total int) int {
	return int((2*int64(i) + 1) * int64(total) / (2 * int64(n)))
}
