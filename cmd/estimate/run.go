package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/pipeline"
)

func newRunCommand(a *app) *cobra.Command {
	var o pipeline.Options
	var ends data.Span
	cmd := &cobra.Command{
		Use:   "run [JOB... | MODEL.mod | RUN]",
		Short: "Estimate: ingest, find the mode, sample, diagnose and report",
		Long: `Estimate each job of pipeline.toml that is named, or a Dynare model file, or repeat a run from its folder.
With no argument, run the jobs listed under [run]: in the built-in file, maya, amaral, maya-nightly and amaral-nightly.

A run leaves <out>/<job>/<run id>/, and becomes <out>/<job>/latest if it converges and passes the gate.
When nothing has changed since then there is no sampling. After an interruption, the same command resumes.`,
		Example: `  estimate run maya
  estimate run amaral --from data --seed 7
  estimate run my_model.mod --data observables.csv --chains 4
  estimate run amaral --ends 2010Q1:2019Q4
  estimate run runs/maya/latest --out again`,
		ValidArgsFunction: a.completeJobs(),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.eachJob(cmd, o, args, func(job *pipeline.Job) error {
				if !ends.First.IsZero() {
					return job.RunEnds(cmd.Context(), ends, a.progress.before(cmd.OutOrStdout()))
				}
				return a.runJob(cmd, job)
			})
		},
	}
	addSourceFlags(cmd, &o)
	addSamplerFlags(cmd, &o)
	addEndsFlag(cmd, &ends)
	return cmd
}

func (a *app) runJob(cmd *cobra.Command, job *pipeline.Job) error {
	result, err := job.Run(cmd.Context())
	if result != nil {
		err = errors.Join(err, printResult(a.progress.before(cmd.OutOrStdout()), result))
	}
	a.progress.close()
	return err
}

// eachJob does every job that is named, whatever becomes of the others.
func (a *app) eachJob(cmd *cobra.Command, o pipeline.Options, names []string, do func(*pipeline.Job) error) error {
	a.observe(cmd, &o)
	p, err := pipeline.New(o)
	if err != nil {
		return err
	}
	jobs, err := p.Jobs(names...)
	if err != nil {
		return err
	}
	var failures jobErrors
	for i, job := range jobs {
		err := do(job)
		a.progress.close()
		if err == nil {
			continue
		}
		failures = append(failures, fmt.Errorf("%s: %w", job.Name(), err))
		if errors.Is(err, context.Canceled) {
			break
		}
		if i < len(jobs)-1 {
			a.log.WithField("job", job.Name()).WithError(err).Error("going on to the next job")
		}
	}
	if failures == nil {
		return nil
	}
	return failures
}

// jobErrors holds an error for each job that failed.
type jobErrors []error

func (e jobErrors) Error() string { return errors.Join(e...).Error() }
