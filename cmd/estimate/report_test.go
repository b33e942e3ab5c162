package main

import (
	"os"
	"strings"
	"testing"

	"github.com/lastro/lastro/runs"
)

func TestReportRebuildsTheSamePage(t *testing.T) {
	inProject(t, "")
	estimate(t, "run").exits(t, exitDone)
	run := wholeRun(t, "runs/ar")
	page := run.Path(runs.ReportFile)
	before := fileText(t, page)
	if err := os.Remove(page); err != nil {
		t.Fatal(err)
	}
	printed := estimate(t, "report", "runs/ar").exits(t, exitDone).stdout
	if strings.TrimSpace(printed) != page || fileText(t, page) != before {
		t.Errorf("the page at %s differs from the run's own, %s", printed, page)
	}

	if err := os.Truncate(run.Path(runs.DrawsFile), 100); err != nil {
		t.Fatal(err)
	}
	estimate(t, "report", "runs/ar").exits(t, exitBadInput, runs.DrawsFile)
	if fileText(t, page) != before {
		t.Error("a failed rebuild changed the page")
	}
	estimate(t, "report", "nowhere").exits(t, exitBadInput, "there is no run")
}
