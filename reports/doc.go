// Package reports makes what a person reads: tables in five formats, a run's report, simulated
// paths with their fan chart, and the account of a model that `estimate check` prints.
//
// A run's report is a list of sections (outline.go), and a section a list of parts. Each part computes a few
// exhibits, tables or figures, independently of the others. A part that fails says why in its place.
package reports
