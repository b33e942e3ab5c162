// Package ingest turns raw series into the observables of a model.
//
// A [Recipe] names series and gives a formula for each observable. [Build] reads the series from a
// [Source] and evaluates the formulas. The Source is a [Folder] of files, the providers themselves
// ([Online]), or the vintages that earlier downloads left ([AsOf]).
//
// No formula sees data after the sample's end, and no observation is carried forward unless a
// formula asks for it. With [Recipe.Events] the table has a row for each event, such as a policy decision.
// docs/data.md lists the functions that formulas may use.
package ingest
