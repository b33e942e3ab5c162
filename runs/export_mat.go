package runs

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/apache/arrow/go/v15/arrow"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/matfile"
)

// matValues is the most that MATLAB loads in one variable of a level 5 file: 2 GiB, less a header.
const matValues = (1<<31 - 1024) / 8

// writeMat gives MATLAB one variable after another, each by columns, though draws come by rows.
func writeMat(ctx context.Context, s *exporter, path string) ([]string, error) {
	widest := len(s.Draws.Names())
	for _, a := range s.stateSpaces.arrays() {
		widest = max(widest, a.size())
	}
	if most := matValues / max(widest, 1); s.Len() > most {
		return nil, badinput.Errorf("a MAT-file holds 2 GiB in one variable, which is %d of these draws and not %d; "+
			"thin them, take a subsample or choose another format", most, s.Len())
	}
	return oneFile(func(ctx context.Context, s *exporter, w io.Writer) error {
		m := matWriter{matfile.NewWriter(w), s}
		if err := errors.Join(m.description(), m.parameters(ctx)); err != nil {
			return err
		}
		if err := m.rows(ctx, filepath.Dir(path)); err != nil {
			return err
		}
		return m.Flush()
	})(ctx, s, path)
}

type matWriter struct {
	*matfile.Writer
	source *exporter
}

func (m matWriter) flag(name string, set bool) error {
	if set {
		return m.Doubles(name, nil, []float64{1})
	}
	return m.Doubles(name, nil, []float64{0})
}

func (m matWriter) description() error {
	s := m.source
	err := errors.Join(m.String("job", s.Manifest.Job), m.String("run_id", s.Manifest.RunID),
		m.flag("converged", s.Manifest.Converged), m.flag("simulated", s.Manifest.Simulated), m.Strings("names", s.Draws.Names()))
	if s.stateSpaces == nil {
		return err
	}
	for _, a := range s.stateSpaces.axes() {
		err = errors.Join(err, m.Strings(a.name, a.names))
	}
	fromOne := func(name string, indices []int) error {
		values := make([]float64, len(indices))
		for i, at := range indices {
			values[i] = float64(at + 1)
		}
		return m.Doubles(name, []int{len(values)}, values)
	}
	model := s.stateSpaces.model
	return errors.Join(err, fromOne("state_index", s.stateSpaces.states), fromOne("observable_index", model.Observed),
		m.flag("loglinear", model.Options.LogLinear))
}

// parameters holds one column in memory at a time.
func (m matWriter) parameters(ctx context.Context) error {
	s := m.source
	names := s.Draws.Names()
	return m.StreamDoubles("draws", []int{s.Len(), len(names)}, func(write func([]float64) error) error {
		for _, name := range names {
			chains, err := s.Draws.Column(name)
			if err := errors.Join(err, ctx.Err()); err != nil {
				return err
			}
			start := 0
			for c, kept := range s.stretches() {
				for i := range kept.n {
					chains[c][i] = chains[c][kept.position(i)-start]
				}
				if err := write(chains[c][:kept.n]); err != nil {
					return err
				}
				start += len(chains[c])
			}
		}
		return nil
	})
}

// rows writes all else that varies by draw. It goes through a scratch file in dir, so that each
// draw is solved once and not once for every array.
func (m matWriter) rows(ctx context.Context, dir string) (err error) {
	scratch, err := os.CreateTemp(dir, ".export.tmp*")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, scratch.Close(), os.Remove(scratch.Name())) }()

	s, w := m.source, bufio.NewWriterSize(scratch, 1<<16)
	parameters := len(s.Draws.Names())
	var record []float64
	err = s.each(ctx, func(row Draw) error {
		record = append(append(record[:0], float64(row.Chain), float64(row.Iteration), row.LP), row.Theta[parameters:]...)
		_, err := w.Write(arrow.Float64Traits.CastToBytes(record))
		return err
	})
	if err := errors.Join(err, w.Flush()); err != nil {
		return err
	}

	n, offset := s.Len(), 0
	next := func(name string, size int, dims ...int) error {
		part := record[offset : offset+size]
		offset += size
		return m.StreamDoubles(name, dims, func(write func([]float64) error) error {
			r := bufio.NewReaderSize(io.NewSectionReader(scratch, 0, 8*int64(n)*int64(len(record))), 1<<16)
			for range n {
				if _, err := io.ReadFull(r, arrow.Float64Traits.CastToBytes(record)); err != nil {
					return err
				}
				if err := errors.Join(write(part), ctx.Err()); err != nil {
					return err
				}
			}
			return nil
		})
	}
	for _, name := range []string{"chain", "iteration", "lp"} {
		if err := next(name, 1, n); err != nil {
			return err
		}
	}
	for _, a := range s.stateSpaces.arrays() {
		if err := next(a.name, a.size(), append(a.dims(), n)...); err != nil {
			return err
		}
	}
	return nil
}
