package runs

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/apache/arrow/go/v15/parquet/file"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
)

// Draws reads a file of draws. Its methods may be called from several goroutines.
type Draws struct {
	path    string
	file    *file.Reader
	columns []string
	rows    []int // in each row group
	index   drawIndex
}

// OpenDraws reads the file's footer. The caller closes the Draws.
func OpenDraws(path string) (*Draws, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	r := &Draws{path: path}
	if err := r.readFooter(f); err != nil {
		_ = f.Close()
		return nil, err
	}
	return r, nil
}

func (r *Draws) readFooter(f *os.File) (err error) {
	defer r.blame(&err)
	if r.file, err = file.NewParquetReader(f); err != nil {
		return err
	}
	meta := r.file.MetaData()
	version, text := meta.KeyValueMetadata().FindValue(versionKey), meta.KeyValueMetadata().FindValue(indexKey)
	if version != nil && *version != drawsVersion {
		return fmt.Errorf("it has format version %q and this program reads version %s", *version, drawsVersion)
	}
	if version == nil || text == nil {
		return errors.New("it is Parquet, but another program wrote it")
	}
	if err := json.Unmarshal([]byte(*text), &r.index); err != nil {
		return err
	}
	for i := range meta.Schema.NumColumns() {
		r.columns = append(r.columns, meta.Schema.Column(i).Name())
	}
	for g := range r.file.NumRowGroups() {
		r.rows = append(r.rows, int(meta.RowGroup(g).NumRows()))
	}
	return r.checkFooter()
}

func (r *Draws) checkFooter() error {
	if len(r.columns) <= counters || sumNames(r.columns) != r.index.Names {
		return errors.New("its column names fail their checksum")
	}
	total := 0
	for _, n := range r.rows {
		if n < 1 || n > groupBytes {
			return fmt.Errorf("a row group claims %d rows", n)
		}
		total += n
	}
	empty := slices.ContainsFunc(r.index.Lengths, func(n int) bool { return n < 1 || n > total })
	if empty || total != r.Len() || len(r.index.Checksums) != len(r.rows)*len(r.columns) {
		return errors.New("its index does not match its rows")
	}
	return nil
}

// blame names the file in an error, and turns the Parquet library's panics on bad bytes into one.
func (r *Draws) blame(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("%v", p)
	}
	if *err != nil {
		*err = badinput.Errorf("%s is %w: %w", r.path, errDamaged, *err)
	}
}

// Close releases the file.
func (r *Draws) Close() error { return r.file.Close() }

// Names returns the parameters' names, in the order of Draw.Theta.
func (r *Draws) Names() []string { return slices.Clone(r.columns[counters+1:]) }

// Chains returns the number of chains.
func (r *Draws) Chains() int { return len(r.index.Lengths) }

// Lengths returns the number of draws in each chain.
func (r *Draws) Lengths() []int { return slices.Clone(r.index.Lengths) }

// Len returns the number of draws in all chains together.
func (r *Draws) Len() int {
	total := 0
	for _, n := range r.index.Lengths {
		total += n
	}
	return total
}

// Column returns a parameter, or lp__, by chain and draw. It reads no other column.
func (r *Draws) Column(name string) ([][]float64, error) {
	at := slices.Index(r.columns[counters:], name)
	if at < 0 {
		return nil, badinput.Errorf("%s has no parameter %q%s", r.path, name, suggest.Hint(name, r.columns[counters:]))
	}
	all := make([]float64, r.Len())
	rest := all
	for g, n := range r.rows {
		if err := readChunk(r, g, at+counters, rest[:n], sumFloats); err != nil {
			return nil, err
		}
		rest = rest[n:]
	}
	chains := make([][]float64, r.Chains())
	for c, n := range r.index.Lengths {
		chains[c], all = all[:n:n], all[n:]
	}
	return chains, nil
}

// batchReader is a Parquet column reader for values of type T.
type batchReader[T int32 | float64] interface {
	ReadBatch(n int64, values []T, definitions, repetitions []int16) (int64, int, error)
}

// readChunk fills dst with one column of one row group.
func readChunk[T int32 | float64](r *Draws, g, column int, dst []T, sum func([]T) uint32) (err error) {
	defer r.blame(&err)
	chunk, err := r.file.RowGroup(g).Column(column)
	if err != nil {
		return err
	}
	typed, ok := chunk.(batchReader[T])
	if !ok {
		return fmt.Errorf("column %q has type %v", r.columns[column], chunk.Type())
	}
	_, n, err := typed.ReadBatch(int64(len(dst)), dst, nil, nil)
	if err != nil {
		return err
	}
	if n != len(dst) || sum(dst) != r.index.Checksums[g*len(r.columns)+column] {
		return fmt.Errorf("column %q fails its checksum in row group %d", r.columns[column], g+1)
	}
	return nil
}

// load reads row group g into the memory of dst.
func (r *Draws) load(g int, dst *rowGroup) error {
	n := r.rows[g]
	for i := range dst.counts {
		dst.counts[i] = slices.Grow(dst.counts[i][:0], n)[:n]
		if err := readChunk(r, g, i, dst.counts[i], sumInts); err != nil {
			return err
		}
	}
	for i := range dst.values {
		dst.values[i] = slices.Grow(dst.values[i][:0], n)[:n]
		if err := readChunk(r, g, i+counters, dst.values[i], sumFloats); err != nil {
			return err
		}
	}
	return nil
}
