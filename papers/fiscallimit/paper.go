// Package fiscallimit runs the fiscal-limit exercise of a paper and presents it, with the published
// values beside ours.
package fiscallimit

import (
	"context"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/reports"
)

// Paper is a calibration with its published results and exhibits.
type Paper struct {
	Name, Citation string
	Parameters     fiscal.Parameters
	Published      Published
	Estimated      []string // the parameters that a run supplies
	// Exhibits makes the paper's tables and figures from a grid, its rule, and the settings that gave it.
	Exhibits func(context.Context, *fiscal.Grid, *fiscal.Rule, fiscal.Settings) ([]reports.Exhibit, error)
}

// Published is a paper's baseline. What it does not print is zero.
type Published struct {
	Source string  `json:"source"`
	Mean   float64 `json:"mean,omitempty"`
	Median float64 `json:"median"`
	SD     float64 `json:"sd,omitempty"`
}
