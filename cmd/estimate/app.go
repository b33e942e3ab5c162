package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/version"
	"github.com/lastro/lastro/pipeline"
)

const (
	exitDone = iota
	exitFailure
	exitBadInput
	exitNotConverged
	exitHeld
)

// app is what every command shares.
type app struct {
	log       *logrus.Logger
	config    string
	logFormat string
	quiet     bool
	progress  progress
	// project reads the settings on first use only, since checking their priors takes tens of milliseconds.
	project func() (*pipeline.Pipeline, error)
}

// groups lists the commands, as --help shows them.
var groups = []struct {
	title    string
	commands []func(*app) *cobra.Command
}{
	{"Start:", []func(*app) *cobra.Command{newDemoCommand, newInitCommand}},
	{"Estimate:", []func(*app) *cobra.Command{newRunCommand, newSubmitCommand, newTaskCommand, newRegressCommand}},
	{"Use a run:", []func(*app) *cobra.Command{newReportCommand, newForecastCommand, newSimulateCommand, newCompareCommand, newExportCommand}},
	{"Study a model:", []func(*app) *cobra.Command{newCheckCommand, newLoglikCommand, newSweepCommand, newBenchCommand}},
	{"Look at data:", []func(*app) *cobra.Command{newIngestCommand, newSeriesCommand}},
	{"Default and the papers:", []func(*app) *cobra.Command{newSovereignCommand, newFiscalLimitCommand, newReproduceCommand}},
}

func init() { cobra.EnableCommandSorting = false }

// execute runs one command line and returns its exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{log: logrus.New()}
	a.project = sync.OnceValues(func() (*pipeline.Pipeline, error) { return pipeline.New(pipeline.Options{Config: a.config}) })
	a.log.SetOutput(stderr)
	root := newRootCommand(a)
	root.SetArgs(append([]string{}, args...)) // Given nil, cobra would read os.Args.
	root.SetOut(stdout)
	root.SetErr(stderr)

	// Cobra's own errors carry no type. They are the ones that come before a command's body starts.
	started := false
	for _, group := range groups {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, newCommand := range group.commands {
			command := newCommand(a)
			body := command.RunE
			command.GroupID, command.RunE = group.title, func(cmd *cobra.Command, args []string) error {
				started = true
				return body(cmd, args)
			}
			root.AddCommand(command)
		}
	}
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if !started {
		err = badinput.Errorf("%w\nRun '%s --help' for usage", err, command.CommandPath())
	}
	code := exitCode(err)
	if a.logFormat == "json" {
		a.log.SetFormatter(&logrus.JSONFormatter{})
		a.log.WithField("exit_code", code).Error(err)
	} else {
		fmt.Fprintln(stderr, "estimate:", err)
	}
	return code
}

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "estimate",
		Short: "Bayesian estimation of DSGE models, from raw series to a report",
		Long: `Bayesian estimation of DSGE models, from raw series to a report.

Results go to standard output, logs and progress to standard error.
Exit codes: 0 done; 1 failure at run time; 2 bad usage or input; 3 finished but not converged;
4 converged, but held back by the gate.`,
		Example: `  estimate demo
  estimate init --minimal first
  estimate run maya
  estimate run my_model.mod --data observables.csv`,
		Version:           version.String(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return a.setUpLog() },
	}
	root.PersistentFlags().StringVar(&a.logFormat, "log-format", "text", "`format` of the log: text or json")
	root.PersistentFlags().StringVar(&a.config, "config", "", "settings `FILE` (default pipeline.toml, or else the built-in one)")
	_ = root.MarkPersistentFlagFilename("config", "toml")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "log only warnings and errors, and show no progress")
	return root
}

func (a *app) setUpLog() error {
	switch a.logFormat {
	case "text":
		a.log.SetFormatter(&logrus.TextFormatter{FullTimestamp: true})
		if isTerminal(a.log.Out) {
			a.log.SetFormatter(plainLog{})
		}
	case "json":
		a.log.SetFormatter(&logrus.JSONFormatter{})
	default:
		return fmt.Errorf("--log-format is text or json, not %q", a.logFormat)
	}
	if a.quiet {
		a.log.SetLevel(logrus.WarnLevel)
	}
	return nil
}

func exitCode(err error) int {
	var several jobErrors
	switch {
	case errors.As(err, &several):
		code := exitHeld // The gravest is the lowest.
		for _, err := range several {
			code = min(code, exitCode(err))
		}
		return code
	case errors.Is(err, context.Canceled):
		return exitFailure
	case badinput.Is(err):
		return exitBadInput
	case errors.Is(err, pipeline.ErrNotConverged):
		return exitNotConverged
	case errors.Is(err, pipeline.ErrHeld):
		return exitHeld
	}
	return exitFailure
}
