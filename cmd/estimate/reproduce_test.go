package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReproduceWithoutData(t *testing.T) {
	none, out := t.TempDir(), t.TempDir()
	o := estimate(t, "reproduce", "maya", "--from", none, "--out", out).exits(t, exitDone, "no data")
	if !strings.Contains(o.stdout, "Maya (2021)") || !strings.Contains(o.stdout, filepath.Join(out, "index.html")) {
		t.Errorf("the totals and the index must be shown:\n%s", o.stdout)
	}
	if card := fileText(t, filepath.Join(out, "scorecard.csv")); !strings.Contains(card, "\nmaya,Table 1,lambda mean,0.15,,,no_data,") {
		t.Errorf("%.300s", card)
	}
	estimate(t, "reproduce", "mayo", "--from", none, "--out", out).exits(t, exitBadInput, `"mayo"`, "maya")
	estimate(t, "reproduce", "maya", "--from", filepath.Join(none, "absent"), "--out", out).exits(t, exitBadInput, "--from")
	estimate(t, "reproduce", "maya", "--from", none, "--out", filepath.Join(out, "index.html")).exits(t, exitBadInput, "--out")
}

// A user's own job of the same name is not the paper's.
func TestReproduceKeepsToTheBuiltInJobs(t *testing.T) {
	dir := t.TempDir()
	config := filepath.Join(dir, "pipeline.toml")
	if err := os.WriteFile(config, []byte("[jobs.maya]\nmodel = \"mine.mod\"\ndata = \"mine.csv\"\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	estimate(t, "reproduce", "maya", "--config", config, "--from", dir, "--out", t.TempDir()).exits(t, exitDone, "series deficit_central")
}
