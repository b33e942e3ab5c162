// Package reports makes everything that a person reads.
//
// A [Table] is written in five formats, and a [Page] sets tables and figures in one HTML file. From a
// finished run, [Write] makes its report, [RunTables] and [Forecast] its tables for a terminal, [Simulate]
// its paths, and [Compare] its differences from other runs. From a model alone come [CheckModel],
// [SimulateModel] and [RunSweep].
//
// A run's report is a list of sections (outline.go), and a section a list of parts: the usual ones in
// section_*.go, and in request_*.go those that the model's file asks for. Each part computes a few exhibits,
// independently of the others. One that fails, or does not apply, says why in its place.
package reports
