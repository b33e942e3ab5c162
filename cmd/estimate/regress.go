package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/regress"
	"github.com/lastro/lastro/reports"
)

type regressFlags struct {
	data    string
	reading ingest.Reading
	common  []string
	search  regress.Search
	json    bool
}

func newRegressCommand(a *app) *cobra.Command {
	var flags regressFlags
	cmd := &cobra.Command{
		Use:   `regress "y ~ x1 + x2" --data FILE`,
		Short: "Fit a regression, by least squares or with Markov-switching coefficients",
		Long: `Fit a regression, by least squares with robust errors or, with --regimes, by maximum likelihood
with coefficients that follow a hidden Markov chain. Every maximum found is listed, the highest first.

A term is a column of the file, lag(column) or a product a:b. A term 0 leaves out the constant.`,
		Example: `  estimate regress "de ~ shock + vix" --data events.csv
  estimate regress "de ~ shock + vix" --data events.csv --regimes 2 --common vix --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			design, err := flags.design(args[0])
			if err != nil {
				return err
			}
			if err := flags.fit(a, cmd, args[0], design); err != nil {
				return fmt.Errorf("%s: %w", flags.data, err)
			}
			return nil
		},
	}
	f := cmd.Flags()
	f.StringVar(&flags.data, "data", "", "the `FILE` of observations, with a row for each event")
	f.IntVar(&flags.search.Regimes, "regimes", 1, "the `NUMBER` of regimes; 1 is least squares")
	f.StringSliceVar(&flags.common, "common", nil, "`TERMS` that do not switch, separated by commas; \"constant\" may be one")
	f.IntVar(&flags.search.Starts, "starts", 0, "the `NUMBER` of climbs (default 24 for two regimes, 72 for three)")
	f.BoolVar(&flags.json, "json", false, "print JSON, which has the regimes' probabilities at every event")
	addReadingFlags(cmd, &flags.reading)
	return cmd
}

func (f *regressFlags) design(text string) (regress.Design, error) {
	formula, err := regress.ParseFormula(text, f.common...)
	switch {
	case err != nil:
		return regress.Design{}, err
	case f.data == "":
		return regress.Design{}, badinput.Errorf("give the file of observations with --data")
	case f.search.Regimes < 1 || f.search.Regimes > regress.MostRegimes:
		return regress.Design{}, badinput.Errorf("--regimes is from 1 to %d, not %d", regress.MostRegimes, f.search.Regimes)
	case f.search.Regimes == 1 && (f.common != nil || f.search.Starts != 0):
		return regress.Design{}, badinput.Errorf("--common and --starts need --regimes 2 or more")
	}
	table, err := ingest.ReadTable(f.data, formula.Columns(), f.reading)
	if err != nil {
		return regress.Design{}, err
	}
	return formula.Design(table)
}

func (f *regressFlags) fit(a *app, cmd *cobra.Command, title string, design regress.Design) error {
	if f.search.Regimes == 1 {
		fit, err := regress.LeastSquares(design)
		if err != nil {
			return err
		}
		return printRegression(a, cmd.OutOrStdout(), f.json, fit, fit.Sample, reports.RegressionTable(title, fit))
	}
	fit, err := regress.Switching(cmd.Context(), design, f.search)
	if fit == nil {
		return err
	}
	for _, warning := range fit.Warnings {
		a.log.Warn(warning)
	}
	return cmp.Or(printRegression(a, cmd.OutOrStdout(), f.json, fit, fit.Sample, reports.SwitchingTables(title, fit)...), err)
}

func printRegression[Fit *regress.Fit | *regress.SwitchingFit](a *app, w io.Writer, asJSON bool, fit Fit, s regress.Sample, tables ...*reports.Table) error {
	if s.Dropped > 0 {
		a.log.Warnf("rows that lack a value are left out: %d of %d", s.Dropped, s.Dropped+s.Events)
	}
	if asJSON {
		return json.NewEncoder(w).Encode(fit)
	}
	for i, t := range tables {
		if i > 0 {
			fmt.Fprintln(w)
		}
		if err := t.WriteText(w); err != nil {
			return err
		}
	}
	return nil
}
