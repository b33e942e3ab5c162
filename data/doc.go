// Package data holds calendar periods, single series, and tables of observables backed by Apache Arrow.
//
// NaN is a missing value everywhere. A [Series] may skip periods; a [Table] covers consecutive ones,
// or has a row for each of a list of events.
package data
