// Package study reproduces one paper: it runs the paper's sections, sets their results against the
// printed ones, and writes the report.
package study

import "context"

// A Paper is what a paper's folder provides.
type Paper struct {
	Name     string // of its folder in the output, and on the command line
	Citation string // such as "Maya (2021)"
	Title    string
	// Published is a CSV file with the columns exhibit, cell and published, under lines that start
	// with # and give its source. A value has the digits that the paper prints, which set its rounding.
	Published string
	Sections  []Section
}

// A Section is a heading of the report, and the unit of failure: the others run whatever becomes of it.
type Section struct {
	Title string
	// Scores lists the exhibits of Published whose cells the section scores, wholly or in part.
	// Should Run fail or lack data, its error explains those that no section scored.
	Scores []string
	Run    func(context.Context, *Sheet) error
}
