// Dynare compares Lastro with an installed Dynare 5 on Octave, on any .mod files: steady state,
// determinacy, first-order moments, log prior and log posterior.
//
//	go run ./bench/dynare path/to/DSGE_mod
//	go run ./bench/dynare -time -data observables.csv models/maya.mod
//
// A folder stands for every .mod file under it. Dynare runs on a copy of the model's folder, and runs
// the MATLAB code in the file, so give it only files that you trust. Its answers are cached.
// The exit code is 1 if a file that both programs accept differs by more than 1e-6.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"time"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "dynare:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	var d dynare
	var l lastro
	flags := flag.NewFlagSet("dynare", flag.ContinueOnError)
	flags.StringVar(&d.data, "data", "", "observables, in place of the file's datafile")
	flags.BoolVar(&d.timed, "time", false, "also time one posterior evaluation in each program, in turns, on one thread")
	flags.StringVar(&d.cache, "cache", defaultCache(), "folder for Dynare's answers; empty for none")
	flags.DurationVar(&d.timeout, "timeout", 5*time.Minute, "the longest that Dynare may take on one file")
	flags.StringVar(&l.program, "estimate", "", "the program to compare; by default it is built from this module")
	if err := flags.Parse(args); err != nil {
		return err
	}
	files, err := modelFiles(flags.Args())
	if err != nil {
		return err
	}
	if l.data = d.data; l.program == "" {
		dir, err := os.MkdirTemp("", "lastro")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir)
		l.program = filepath.Join(dir, "estimate")
		build := exec.CommandContext(ctx, "go", "build", "-o", l.program, "github.com/lastro/lastro/cmd/estimate")
		if text, err := build.CombinedOutput(); err != nil {
			return fmt.Errorf("building estimate: %w\n%s", err, text)
		}
	}
	return compareAll(ctx, d, l, files, out)
}

func defaultCache() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "lastro-dynare")
}

func modelFiles(paths []string) ([]string, error) {
	var files []string
	for _, root := range paths {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && filepath.Ext(path) == ".mod" {
				files = append(files, path)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if files == nil {
		return nil, errors.New("name at least one .mod file, or a folder of them")
	}
	return files, nil
}

func compareAll(ctx context.Context, d dynare, l lastro, files []string, out io.Writer) error {
	counts := map[verdict]int{}
	for _, file := range files {
		theirs, err := d.answer(ctx, file)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		v, detail := compare(l.answer(ctx, file, theirs.estimated()), theirs)
		counts[v]++
		fmt.Fprintf(out, "%-12s %s  %.300s\n", v, file, detail)
		if d.timed && theirs.estimated() {
			if err := race(ctx, d, l, file, out); err != nil {
				return fmt.Errorf("%s: %w", file, err)
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(out, "%4d %s\n", counts[v], v)
	}
	if counts[differs] > 0 {
		return fmt.Errorf("%d of %d files differ", counts[differs], len(files))
	}
	return nil
}
