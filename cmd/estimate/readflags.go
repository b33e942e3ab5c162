package main

import (
	"github.com/spf13/cobra"

	"github.com/lastro/lastro/ingest"
)

// addReadingFlags adds the flags that settle what a file of observables leaves open.
func addReadingFlags(cmd *cobra.Command, r *ingest.Reading) {
	f := cmd.Flags()
	f.StringVar(&r.Sheet, "sheet", "", "in the file of observables, the sheet's `NAME` or position")
	f.StringVar(&r.Cells, "cells", "", "in that file, the `BLOCK` to read, such as A3:F90")
	f.StringVar(&r.Decimal, "decimal", "", "in that file, the decimal `MARK`: point or comma")
	f.StringVar(&r.DateOrder, "date-order", "", "in that file, the `ORDER` in dates like 01/02/2020: dmy or mdy")
	f.StringVar(&r.Duplicates, "duplicates", "", "in that file, `WHICH` of differing values for one date to keep: first or last")
	f.Func("frequency", "in that file, the dates' `FREQUENCY`: annual, quarterly, monthly or daily", func(text string) error {
		return r.Frequency.UnmarshalText([]byte(text))
	})
}
