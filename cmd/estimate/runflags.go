package main

import (
	"errors"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/runs"
)

// addSourceFlags adds the flags that decide a job's model and observables.
func addSourceFlags(cmd *cobra.Command, o *pipeline.Options) {
	addDataFlags(cmd, o)
	addMacroFlag(cmd, &o.Macros)
}

func addDataFlags(cmd *cobra.Command, o *pipeline.Options) {
	f := cmd.Flags()
	f.StringVar(&o.From, "from", "", "read `DIR`/<source>/<id>.<ext> and use no network")
	f.StringVar(&o.Data, "data", "", "`FILE` of ready observables, in place of ingestion or the model's datafile")
	f.Func("as-of", "use the vintages stored by the end of this `DATE` (UTC), or by this RFC 3339 time, and no network", func(text string) (err error) {
		o.AsOf, err = parseAsOf(text)
		return err
	})
	f.Func("end", "last `PERIOD` of the sample, such as 2019Q4", func(text string) error { return o.End.UnmarshalText([]byte(text)) })
	addReadingFlags(cmd, (*ingest.Reading)(&o.Reading))
	f.SortFlags = false
	_ = cmd.MarkFlagDirname("from")
}

func addMacroFlag(cmd *cobra.Command, macros *[]string) {
	cmd.Flags().StringArrayVarP(macros, "define", "D", nil, "set a macro variable of the model, as `name=value`; may be repeated")
}

// addSamplerFlags adds the flags that decide how a job is sampled and where it goes.
func addSamplerFlags(cmd *cobra.Command, o *pipeline.Options) {
	f := cmd.Flags()
	f.StringVar(&o.Out, "out", "", "`DIR` that holds a folder for each job (default runs)")
	f.StringVar(&o.Sampler, "sampler", "", "`NAME`: mh (the default), nuts, smc, or a paper's own protocol, maya or amaral")
	f.Func("seed", "seed `N` of the random numbers (default 1)", func(text string) error {
		seed, err := strconv.ParseInt(text, 10, 64)
		if err != nil || seed < 0 {
			return errors.New("want a whole number, 0 or more")
		}
		o.Seed = &seed
		return nil
	})
	f.Func("chains", "run `N` chains; under smc, N independent runs (default 4)", positive(&o.Chains))
	f.Func("draws", "keep exactly `N` draws of each chain (default: sample until converged)", positive(&o.Draws))
	f.Func("max-draws", "sample until converged, up to `N` draws a chain, in place of any fixed length such as mh_replic", positive(&o.MaxDraws))
	f.BoolVar(&o.ModeOnly, "mode-only", false, "stop at the mode, with the Laplace approximation")
	f.BoolVar(&o.Accept, "accept", false, "publish the run that the gate holds back, without sampling again")
	f.BoolVar(&o.Force, "force", false, "sample even when nothing has changed since the last run")
	f.BoolVar(&o.Cold, "cold", false, "do not start from the last run's posterior")
	_ = cmd.MarkFlagDirname("out")
	_ = cmd.RegisterFlagCompletionFunc("sampler", cobra.FixedCompletions(runs.Samplers, cobra.ShellCompDirectiveNoFileComp))
}

func addEndsFlag(cmd *cobra.Command, ends *data.Span) {
	cmd.Flags().Func("ends", "estimate on each sample that ends within this `SPAN`, such as 2010Q1:2019Q4, and score its forecasts", func(text string) error {
		return ends.UnmarshalText([]byte(text))
	})
}

func positive(into *int) func(string) error {
	return func(text string) (err error) {
		if *into, err = strconv.Atoi(text); err != nil || *into < 1 {
			return errors.New("want a whole number, 1 or more")
		}
		return nil
	}
}

func parseAsOf(text string) (time.Time, error) {
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day.AddDate(0, 0, 1).Add(-time.Nanosecond), nil
	}
	if moment, err := time.Parse(time.RFC3339, text); err == nil {
		return moment, nil
	}
	return time.Time{}, errors.New("want a date such as 2024-06-30, or a time such as 2024-06-30T03:00:00Z")
}

func (a *app) completeJobs() cobra.CompletionFunc {
	return func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
		p, err := a.project()
		if err != nil {
			return nil, cobra.ShellCompDirectiveDefault
		}
		return p.JobNames(), cobra.ShellCompDirectiveDefault
	}
}
