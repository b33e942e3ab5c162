package reports

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/runs"
)

const (
	tablesDir  = "tables"
	figuresDir = "figures"
	// stagingDir holds the files until all are written, so that a full disk tears none of an earlier report's.
	stagingDir = ".report.tmp"
)

// Write runs the analysis and writes the report into the run's folder, from that folder alone.
func Write(ctx context.Context, run *runs.Run) error {
	r, err := open(ctx, run)
	if err != nil {
		return err
	}
	staging := run.Path(stagingDir)
	if err := os.RemoveAll(staging); err != nil {
		return err
	}
	defer os.RemoveAll(staging)

	sections := r.outline()
	if err := r.build(ctx, sections, staging); err != nil {
		return err
	}
	html, err := r.page(sections).render(maxPageSize)
	if err != nil {
		return err
	}
	if err := moveFiles(staging, run.Dir); err != nil {
		return err
	}
	return atomicfile.WriteBytes(run.Path(runs.ReportFile), html)
}

// build computes, draws and saves every part, in parallel. It fails only when it cannot write or is cancelled.
func (r *report) build(ctx context.Context, sections []section, dir string) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, s := range sections {
		for _, p := range s.Parts {
			group.Go(func() error {
				if err := groupCtx.Err(); err != nil {
					return err
				}
				exhibits, err := p.compute(groupCtx)
				p.record(err)
				for _, e := range exhibits {
					shown, err := r.save(e, dir)
					if err != nil {
						return err
					}
					p.Shown = append(p.Shown, shown)
				}
				return groupCtx.Err()
			})
		}
	}
	return group.Wait()
}

// moveFiles moves each file over its namesake, and so spares those that the user keeps beside ours.
func moveFiles(from, to string) error {
	return fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, name), 0o755)
		}
		return os.Rename(filepath.Join(from, name), filepath.Join(to, name))
	})
}
