package limitview

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/reports"
)

// Beside returns our value, the published one and their difference.
func Beside(ours, published float64) []reports.Cell {
	return []reports.Cell{reports.Number(ours, 1), reports.Number(published, 1), reports.Number(ours-published, 1)}
}

// Count shows a whole number.
func Count(n int) reports.Cell { return reports.Number(float64(n), 0) }

// Gaps keeps the distances between our medians and the published ones.
type Gaps struct {
	cases, close int
	largest      float64
	where        string
}

const closeEnough = 2 // points of GDP

// Add takes in one case.
func (g *Gaps) Add(where string, ours, published float64) {
	g.cases++
	gap := ours - published
	if math.Abs(gap) <= closeEnough {
		g.close++
	}
	if math.Abs(gap) > math.Abs(g.largest) {
		g.largest, g.where = gap, where
	}
}

func (g *Gaps) String() string {
	return fmt.Sprintf("%d of %d medians are within %d points of the published ones. The largest difference is %+.1f (%s).",
		g.close, g.cases, closeEnough, g.largest, g.where)
}
