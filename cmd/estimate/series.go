package main

import (
	"github.com/spf13/cobra"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
)

func newSeriesCommand(a *app) *cobra.Command {
	var o ingest.Reading
	var column, frequency string
	cmd := &cobra.Command{
		Use:   "series FILE",
		Short: "Print how a file is read: date,value in ascending order",
		Long: "Series reads one series from a text, workbook, JSON, Parquet or Arrow file, as a run would, and prints it.\n" +
			"Each flag settles something that a file may leave open, and has a key of the same name in pipeline.toml.",
		Example: `  estimate series STP-20260105.csv
  estimate series Tab_Compl_CNT.xls --sheet "Valores Correntes" --column PIB
  estimate series rates.txt --decimal comma --date-order dmy`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if frequency != "" {
				if err := o.Frequency.UnmarshalText([]byte(frequency)); err != nil {
					return badinput.Wrap(err)
				}
			}
			s, err := ingest.ReadSeries(args[0], column, o)
			if err != nil {
				return err
			}
			a.log.Infof("read %q: %d %s periods, %s to %s", s.Name, s.Len(), s.Frequency(), s.Periods[0], s.Periods[s.Len()-1])
			return s.WriteCSV(cmd.OutOrStdout())
		},
	}
	f := cmd.Flags()
	f.StringVar(&column, "column", "", "the series' `NAME`, or words that only it has, or its number as in '#2'")
	f.StringVar(&o.Sheet, "sheet", "", "the sheet's `NAME`, or a part of it, or its position")
	f.StringVar(&o.Cells, "cells", "", "read only this `BLOCK`, such as A3:F90, B:F or 5:90")
	f.StringVar(&o.Decimal, "decimal", "", "the decimal `MARK`: point or comma")
	f.StringVar(&o.DateOrder, "date-order", "", "the `ORDER` in dates like 01/02/2020: dmy or mdy")
	f.StringVar(&o.Duplicates, "duplicates", "", "`WHICH` of differing values for one date to keep: first or last")
	f.StringVar(&frequency, "frequency", "", "the dates' `FREQUENCY`: annual, quarterly, monthly or daily")
	return cmd
}
