package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/matfile"
)

//go:embed octave/lastro_report.m
var reportFunction []byte

// dynare gets Dynare's answers.
type dynare struct {
	data, cache string
	timed       bool
	timeout     time.Duration
}

// stops match the lines of Dynare's driver at which a file counts, by preference, as in package model.
var stops = []*regexp.Regexp{
	regexp.MustCompile(`(?m)^oo_recursive_ ?= ?dynare_estimation\(`),
	regexp.MustCompile(`(?m)^\[info, oo_, options_, M_\] = stoch_simul\(`),
	regexp.MustCompile(`(?m)^[^%\n]*\b(evaluate_smoother|dynare_identification|dynare_sensitivity|mom\.run|extended_path|perfect_foresight_setup)\b`),
	regexp.MustCompile(`(?m)^oo_\.time = toc`),
}

func (d dynare) answer(ctx context.Context, file string) (answer, error) {
	dir, err := os.MkdirTemp("", "lastro-dynare")
	if err != nil {
		return answer{}, err
	}
	defer os.RemoveAll(dir)
	key, err := d.stage(file, dir)
	if err != nil {
		return answer{}, err
	}
	cached := filepath.Join(d.cache, key)
	caching := d.cache != "" && !d.timed
	if report, err := os.ReadFile(cached); caching && err == nil {
		return parseReport(string(report)), nil
	}
	report, err := d.run(ctx, dir, filepath.Base(file))
	if errors.Is(err, context.DeadlineExceeded) {
		return answer{err: "Dynare took longer than " + d.timeout.String()}, nil
	}
	if err == nil && caching {
		err = cmp.Or(os.MkdirAll(d.cache, 0o755), atomicfile.WriteBytes(cached, []byte(report)))
	}
	return parseReport(report), err
}

// stage copies the files beside the model into dir, and returns a hash of all that Dynare will see.
func (d dynare) stage(file, dir string) (string, error) {
	const largest = 20 << 20
	hash := sha256.New()
	fmt.Fprintf(hash, "%s %s", filepath.Base(file), reportFunction)
	folder := os.DirFS(filepath.Dir(file))
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() && name != "." && (strings.Count(name, "/") > 1 || entry.Name()[0] == '.') {
			return cmp.Or(err, fs.SkipDir)
		}
		if entry.IsDir() {
			return os.MkdirAll(filepath.Join(dir, name), 0o755)
		}
		if name == strings.TrimSuffix(filepath.Base(file), "od") { // Dynare 4's output would hide Dynare 5's
			return nil
		}
		if info, err := entry.Info(); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
			return err
		}
		content, err := fs.ReadFile(folder, name)
		fmt.Fprintf(hash, "%s %x", name, sha256.Sum256(content))
		return cmp.Or(err, os.WriteFile(filepath.Join(dir, name), content, 0o644))
	})
	if err == nil && d.data != "" {
		var content []byte
		content, err = asMatFile(d.data)
		hash.Write(content)
		err = cmp.Or(err, os.WriteFile(filepath.Join(dir, "lastro_data.mat"), content, 0o644))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), cmp.Or(err, os.WriteFile(filepath.Join(dir, "lastro_report.m"), reportFunction, 0o644))
}

// asMatFile converts observables to the format that Dynare reads most surely.
func asMatFile(path string) ([]byte, error) {
	table, err := ingest.ReadTable(path, nil, ingest.Reading{})
	if err != nil {
		return nil, err
	}
	var content strings.Builder
	w := matfile.NewWriter(&content)
	for _, name := range table.Names() {
		column, _ := table.Column(name)
		err = cmp.Or(err, w.Doubles(name, []int{len(column)}, column))
	}
	err = cmp.Or(err, w.Flush())
	return []byte(content.String()), err
}

// run returns the text of lastro_report.txt. A failure of Dynare's is a report too.
func (d dynare) run(ctx context.Context, dir, file string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, d.timeout)
	defer cancel()
	name := strings.TrimSuffix(file, ".mod")
	if !identifier.MatchString(name) {
		return "error Dynare needs a file name that is a MATLAB identifier", nil
	}
	output, err := d.execute(ctx, dir, "dynare-preprocessor", file, "nograph", "nointeractive", "nowarn", "nostrict")
	if err == nil {
		if err := d.interrupt(filepath.Join(dir, "+"+name, "driver.m")); err != nil {
			return "", err
		}
		output, err = d.execute(ctx, dir, "octave-cli", "--no-history", "--quiet", "--eval",
			"addpath /usr/lib/dynare/matlab; warning off; try, pkg load io statistics; end; dynare_config; "+name+".driver")
	}
	if ctx.Err() != nil || err != nil && !errors.As(err, new(*exec.ExitError)) {
		return "", cmp.Or(ctx.Err(), err)
	}
	report, err := os.ReadFile(filepath.Join(dir, "lastro_report.txt"))
	if err != nil {
		return "error " + cmp.Or(firstError.FindString(output), "Dynare stopped early"), nil
	}
	return string(report), nil
}

var (
	identifier = regexp.MustCompile(`^[A-Za-z]\w*$`)
	firstError = regexp.MustCompile(`(?im)^\s*error.*`)
)

func (d dynare) execute(ctx context.Context, dir, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	command.Dir = dir
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	if d.timed {
		command.Env = append(command.Env, "LASTRO_TIME=1")
	}
	output, err := command.CombinedOutput()
	return string(output), err
}

// interrupt makes the driver report, and stop, where the file counts.
func (d dynare) interrupt(path string) error {
	driver, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	for i, stop := range stops {
		call := fmt.Sprintf("lastro_report(%t);\n", i == 0 || d.data != "")
		if d.data != "" {
			call = "options_.datafile = 'lastro_data.mat';\n" + call
		}
		if stop.Match(driver) {
			return os.WriteFile(path, stop.ReplaceAll(driver, []byte(call+"$0")), 0o644)
		}
	}
	return errors.New("the driver is not of the form that Dynare 5 writes")
}

func parseReport(report string) answer {
	a := answer{logPrior: math.NaN(), logPosterior: math.NaN()}
	for line := range strings.Lines(report) {
		key, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		var values []float64
		for field := range strings.FieldsSeq(rest) {
			if v, err := strconv.ParseFloat(field, 64); err == nil {
				values = append(values, v)
			}
		}
		a.set(key, rest, values)
	}
	if a.names == nil {
		a.err = cmp.Or(a.err, "Dynare stopped early")
	}
	return a
}

func (a *answer) set(key, text string, values []float64) {
	first := math.NaN()
	if values != nil {
		first = values[0]
	}
	switch key {
	case "error":
		a.err = text
	case "posterior_error":
		a.posteriorErr = text
	case "names":
		a.names = strings.Fields(text)
	case "code":
		a.status = map[float64]string{0: "determinate", 3: "no stable solution", 4: "indeterminate", 5: "rank failure"}[first]
	case "steady_state":
		a.steadyState = values
	case "covariance":
		n := len(a.names)
		for i := range n {
			a.std = append(a.std, math.Sqrt(math.Abs(values[i*n+i])))
		}
		for k, c := range values {
			a.correlation = append(a.correlation, c/(a.std[k/n]*a.std[k%n]))
		}
	case "autocorrelation":
		a.autocorrelation = values
	case "log_prior":
		a.logPrior = first
	case "log_posterior":
		a.logPosterior = first
	case "seconds_standard", "seconds_fast":
		a.seconds = append(a.seconds, first)
	}
}
