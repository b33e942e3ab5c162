package runs

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
)

// checksumsFile lists the folder's files as sha256sum does. A run from before it existed has none.
const checksumsFile = "checksums.sha256"

// CheckInputs reports a model, observables or warm start that is not the one the manifest records.
func (r *Run) CheckInputs() error {
	m := &r.Manifest
	err := errors.Join(r.checkHash(m.ModelFile, m.Hashes.Model), r.checkHash(ObservablesFile, m.Hashes.Observables))
	if m.WarmStart != nil {
		err = errors.Join(err, r.checkHash(WarmStartFile, m.WarmStart.Hash))
	}
	return err
}

func (r *Run) checkHash(name, want string) error {
	got, err := r.hashOf(name)
	if err == nil && got != want {
		err = fmt.Errorf("%s has changed since the run", r.Path(name))
	}
	return badinput.Wrap(err)
}

func (r *Run) hashOf(name string) (string, error) {
	f, err := os.Open(r.Path(name))
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return fmt.Sprintf("%x", sum.Sum(nil)), err
}

// Check reports a folder that is not whole, leaving aside the report, which can be written again.
func (r *Run) Check() error {
	if err := r.CheckRecord(); err != nil || r.Manifest.ModeOnly {
		return err
	}
	d, err := r.Draws()
	if err != nil {
		return err
	}
	defer d.Close()
	if s := r.Manifest.Sampling; d.Len() != s.Chains*s.Draws {
		return badinput.Errorf("%s has %d draws, not %d", r.Path(DrawsFile), d.Len(), s.Chains*s.Draws)
	}
	if sealed, err := r.checkSums(func(name string) bool { return name == DrawsFile }); sealed || err != nil {
		return err
	}
	return d.Each(func(Draw) error { return nil })
}

// CheckRecord is Check without the draws.
func (r *Run) CheckRecord() error {
	_, summaryErr := r.Summary()
	_, historyErr := r.History()
	_, sumsErr := r.checkSums(func(name string) bool { return name != DrawsFile && !inReport(name) })
	return cmp.Or(r.CheckInputs(), summaryErr, historyErr, sumsErr)
}

// CheckReport reports a page, table or figure that is gone or has changed since Seal.
func (r *Run) CheckReport() error {
	sealed, err := r.checkSums(inReport)
	if err == nil && !sealed {
		return badinput.Errorf("%s does not list the report", r.Path(checksumsFile))
	}
	return err
}

func inReport(name string) bool {
	return name == ReportFile || strings.HasPrefix(name, "tables/") || strings.HasPrefix(name, "figures/")
}

// checkSums checks the listed files that are chosen, and reports whether there were any.
func (r *Run) checkSums(chosen func(name string) bool) (listed bool, _ error) {
	list, err := os.ReadFile(r.Path(checksumsFile))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	for line := range strings.Lines(string(list)) {
		want, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if chosen(name) {
			listed, err = true, cmp.Or(err, r.checkHash(name, want))
		}
	}
	return listed, err
}

// Seal records the checksums of the run's own files as they are now.
func (r *Run) Seal() error {
	own := []string{ManifestFile, r.Manifest.ModelFile, ObservablesFile, DrawsFile, TransitionsFile, SummaryFile, HistoryFile, WarmStartFile}
	var list bytes.Buffer
	err := fs.WalkDir(os.DirFS(r.Dir), ".", func(name string, entry fs.DirEntry, err error) error {
		ours := slices.Contains(own, name) || inReport(name) || strings.HasPrefix(name, "inputs/")
		if err != nil || !ours || !entry.Type().IsRegular() {
			return err
		}
		sum, err := r.hashOf(name)
		fmt.Fprintf(&list, "%s  %s\n", sum, name)
		return err
	})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(r.Path(checksumsFile), list.Bytes())
}
