package runs

import (
	"context"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model"
)

// A format writes a source at path and returns the files that it wrote.
type format func(ctx context.Context, s *exporter, path string) ([]string, error)

var formats = map[string]format{
	"csv":      oneFile(writeDrawsCSV),
	"parquet":  oneFile(writeParquet),
	"arrow":    oneFile(writeArrow),
	"stan-csv": writeStan,
	"mat":      writeMat,
}

// ExportFormats lists the formats' names.
func ExportFormats() []string { return slices.Sorted(maps.Keys(formats)) }

// Export says which draws to write, and how.
type Export struct {
	Format string // one of ExportFormats; by default, the one that Path's extension names
	Path   string

	// At most one of these is above 0.
	Thin      int // keeps each chain's draws 1, 1+Thin, 1+2*Thin, ...
	Subsample int // keeps this many in all, shared among the chains and evenly spaced in each

	StateSpace bool // adds each draw's steady state and state-space matrices
}

// Exported is what an export wrote.
type Exported struct {
	Files   []string
	Lengths []int // the draws of each chain
}

// Export writes the draws in a format that other tools load. Every format streams, keeps every
// bit of every number, and appears whole or not at all.
func (r *Run) Export(ctx context.Context, e Export) (_ *Exported, err error) {
	s := &exporter{Manifest: r.Manifest, Thin: e.Thin, Subsample: e.Subsample}
	if err := r.CheckOutput(e.Path); err != nil {
		return nil, err
	}
	if e.Format == "" {
		if e.Format = formatByExtension[strings.ToLower(filepath.Ext(e.Path))]; e.Format == "" {
			return nil, badinput.Errorf("%s does not end in .csv, .parquet, .arrow or .mat: give --format, one of %s", e.Path, strings.Join(ExportFormats(), ", "))
		}
	}
	if e.StateSpace {
		p, err := r.Posterior()
		if err != nil {
			return nil, err
		}
		if len(p.Model().Chains) > 0 {
			return nil, badinput.Errorf("--state-space: %w", model.ErrSwitching)
		}
		s.stateSpaces = newStateSpaces(p)
	}
	if r.Manifest.Sampling.Trees != nil {
		s.transitions = r.Path(TransitionsFile)
	}
	if s.Draws, err = r.Draws(); err != nil {
		return nil, err
	}
	defer s.Draws.Close()
	files, err := writeExport(ctx, s, e.Format, e.Path)
	if err != nil {
		return nil, err
	}
	return &Exported{files, s.Lengths()}, nil
}

var formatByExtension = map[string]string{".csv": "csv", ".parquet": "parquet", ".arrow": "arrow", ".feather": "arrow", ".mat": "mat"}

func writeExport(ctx context.Context, s *exporter, format, path string) ([]string, error) {
	write, ok := formats[format]
	if !ok {
		return nil, badinput.Errorf("the format is one of %s, not %q%s",
			strings.Join(ExportFormats(), ", "), format, suggest.Hint(format, ExportFormats()))
	}
	if path == "" || path == "-" {
		return nil, badinput.Errorf("an export needs a path to write to; it does not go to standard output")
	}
	if err := s.validate(); err != nil {
		return nil, err
	}
	return write(ctx, s, path)
}

func oneFile(write func(context.Context, *exporter, io.Writer) error) format {
	return func(ctx context.Context, s *exporter, path string) ([]string, error) {
		if err := prepareOutput(path); err != nil {
			return nil, err
		}
		if err := atomicfile.Write(path, func(w io.Writer) error { return write(ctx, s, w) }); err != nil {
			return nil, err
		}
		return []string{path}, nil
	}
}

// prepareOutput checks that a file may be written at path, and creates its folder.
func prepareOutput(path string) error {
	if err := CheckTarget(path); err != nil {
		return err
	}
	return badinput.Wrap(os.MkdirAll(filepath.Dir(path), 0o755))
}
