package main

import (
	"github.com/spf13/cobra"

	"github.com/lastro/lastro/pipeline"
)

func newSubmitCommand(a *app) *cobra.Command {
	var o pipeline.Options
	var cluster pipeline.Cluster
	cmd := &cobra.Command{
		Use:   "submit [JOB... | MODEL.mod]",
		Short: "Estimate on a Slurm cluster",
		Long: `Build the observables here, then queue the warm-up, an array with a task for each chain, and a last
job that merges, diagnoses and publishes. The draws are those of ` + "`estimate run`" + ` with the same settings.
--out must be a folder that every node sees. Prints each Slurm job's id, name and step.`,
		Example: `  estimate submit maya-nightly --out /scratch/lastro --chains 16
  estimate submit amaral --ends 2010Q1:2019Q4 --cpus 4 --sbatch=--partition=short
  estimate submit maya --dry-run`,
		ValidArgsFunction: a.completeJobs(),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.eachJob(cmd, o, args, func(job *pipeline.Job) error {
				return job.Submit(cmd.Context(), cluster, cmd.OutOrStdout())
			})
		},
	}
	addSourceFlags(cmd, &o)
	addSamplerFlags(cmd, &o)
	addEndsFlag(cmd, &cluster.Ends)
	cmd.Flags().Func("cpus", "ask `N` cores for each task but a single chain's (default 1)", positive(&cluster.CPUs))
	cmd.Flags().StringArrayVar(&cluster.Sbatch, "sbatch", nil, "pass an `OPTION` to sbatch, as in --sbatch=--time=30; may be repeated")
	cmd.Flags().BoolVar(&cluster.DryRun, "dry-run", false, "print the scripts, and read no data and queue nothing")
	return cmd
}

// newTaskCommand is what submit's scripts call.
func newTaskCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:    "task",
		Hidden: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			return pipeline.RunTask(cmd.Context(), args, a.log, cmd.OutOrStdout())
		},
	}
}
