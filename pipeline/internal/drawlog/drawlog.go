// Package drawlog keeps one chain's draws on disk while it runs.
//
// The file is a sequence of blocks, each column by column in little-endian float64, so that one
// parameter is read without the others. What the file holds is recorded outside it, in a Mark
// that goes into the chain's checkpoint. Whatever was written after the Mark is dropped on opening.
package drawlog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"slices"
)

const blockRows = 1024

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// ErrDamaged is wrapped by Open's error when the file does not hold what its Mark says.
var ErrDamaged = errors.New("damaged draws")

// Mark describes the start of a log. The zero Mark is an empty one.
type Mark struct {
	Blocks []int  `json:"blocks"` // the rows of each
	CRC    uint32 `json:"crc32c"`
}

// Log is an open file of draws. Column 0 is the log posterior, and the parameters follow.
// After a Sync, and until the next Append, several goroutines may read it.
type Log struct {
	file    *os.File
	columns int
	mark    Mark
	rows    int    // on disk
	block   []byte // blockRows of each column
	pending int    // rows in block
	err     error  // the first failed write
}

// Open opens or creates the log at path, checks it against m, and cuts it there.
func Open(path string, parameters int, m Mark) (*Log, error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	l := &Log{file: f, columns: parameters + 1, mark: m}
	for _, rows := range m.Blocks {
		l.rows += rows
	}
	sum := crc32.New(castagnoli)
	size := l.offset(l.rows)
	if _, err = io.CopyN(sum, f, size); errors.Is(err, io.EOF) || err == nil && sum.Sum32() != m.CRC {
		err = fmt.Errorf("%w in %s", ErrDamaged, path)
	}
	if err == nil {
		err = f.Truncate(size)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return l, nil
}

func (l *Log) offset(rows int) int64 { return 8 * int64(rows) * int64(l.columns) }

// Len returns the number of draws.
func (l *Log) Len() int { return l.rows + l.pending }

// Append adds a draw. A failure to write shows in Err and Sync.
func (l *Log) Append(lp float64, theta []float64) {
	if l.block == nil {
		l.block = make([]byte, l.offset(blockRows))
	}
	at := l.block[8*l.pending:]
	binary.LittleEndian.PutUint64(at, math.Float64bits(lp))
	for j, v := range theta {
		binary.LittleEndian.PutUint64(at[8*blockRows*(j+1):], math.Float64bits(v))
	}
	if l.pending++; l.pending == blockRows {
		l.flush()
	}
}

func (l *Log) flush() {
	rows := l.pending
	l.pending = 0
	if rows == 0 || l.err != nil {
		return
	}
	for j := 1; j < l.columns; j++ { // Close the gaps that a short block leaves.
		copy(l.block[8*rows*j:8*rows*(j+1)], l.block[8*blockRows*j:])
	}
	block := l.block[:l.offset(rows)]
	if _, l.err = l.file.WriteAt(block, l.offset(l.rows)); l.err != nil {
		return
	}
	l.rows += rows
	l.mark = Mark{append(l.mark.Blocks, rows), crc32.Update(l.mark.CRC, castagnoli, block)}
}

// Err returns the first failure to write.
func (l *Log) Err() error { return l.err }

// Sync makes every draw durable, and returns the Mark that reopens the log as it is now.
func (l *Log) Sync() (Mark, error) {
	if l.flush(); l.err == nil {
		l.err = l.file.Sync()
	}
	return Mark{slices.Clone(l.mark.Blocks), l.mark.CRC}, l.err
}

// Column fills dst with the first len(dst) values of column j.
func (l *Log) Column(dst []float64, j int) error {
	if len(dst) > l.rows {
		return fmt.Errorf("%s has %d draws, not %d", l.file.Name(), l.rows, len(dst))
	}
	buffer := make([]byte, 8*blockRows)
	for b, first := 0, 0; first < len(dst); b++ {
		rows := l.mark.Blocks[b]
		part := dst[first:min(first+rows, len(dst))]
		if _, err := l.file.ReadAt(buffer[:8*len(part)], l.offset(first)+8*int64(rows*j)); err != nil {
			return err
		}
		for i := range part {
			part[i] = math.Float64frombits(binary.LittleEndian.Uint64(buffer[8*i:]))
		}
		first += rows
	}
	return nil
}

// Each calls visit on the first n draws in order. theta is valid during the call only.
func (l *Log) Each(n int, visit func(lp float64, theta []float64) error) error {
	if n > l.rows {
		return fmt.Errorf("%s has %d draws, not %d", l.file.Name(), l.rows, n)
	}
	buffer, row := make([]byte, l.offset(blockRows)), make([]float64, l.columns)
	for b, first := 0, 0; first < n; b++ {
		rows := l.mark.Blocks[b]
		if _, err := l.file.ReadAt(buffer[:l.offset(rows)], l.offset(first)); err != nil {
			return err
		}
		for i := range min(rows, n-first) {
			for j := range row {
				row[j] = math.Float64frombits(binary.LittleEndian.Uint64(buffer[8*(rows*j+i):]))
			}
			if err := visit(row[0], row[1:]); err != nil {
				return err
			}
		}
		first += rows
	}
	return nil
}

// Close closes the file. Draws since the last Sync may be lost.
func (l *Log) Close() error { return l.file.Close() }
