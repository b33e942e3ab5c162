package runs

import (
	"errors"
	"hash/crc32"

	"github.com/apache/arrow/go/v15/arrow"
)

// draws.parquet has the columns .chain, .iteration and lp__,
// then one a parameter, ordered by chain and iteration. Both directions hold one row group at a time.

// The columns that precede the parameters, named as R's posterior package expects them.
const (
	ChainColumn     = ".chain"
	IterationColumn = ".iteration"
	LPColumn        = "lp__"
)

const (
	drawsVersion = "1"
	versionKey   = "lastro.draws.version"
	indexKey     = "lastro.draws.index"

	counters   = 2       // integer columns: chain and iteration
	groupBytes = 8 << 20 // values in a row group, whatever the number of columns
)

// errDamaged is wrapped by every error that comes from a file's content.
var errDamaged = errors.New("damaged, or not a file of draws")

// Draw is one draw. Chain and Iteration count from 1.
type Draw struct {
	Chain, Iteration int
	LP               float64
	Theta            []float64
}

// drawIndex is kept in the footer. Parquet's Go library checks no page, so a flipped bit would
// otherwise come back as a plausible draw.
type drawIndex struct {
	Lengths   []int    `json:"lengths"`   // draws in each chain
	Names     uint32   `json:"names"`     // checksum of the column names
	Checksums []uint32 `json:"checksums"` // by row group, then column
}

// rowGroup holds one row group by column; values[0] is lp__.
type rowGroup struct {
	counts [counters][]int32
	values [][]float64
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func sumInts(v []int32) uint32 {
	return crc32.Checksum(arrow.Int32Traits.CastToBytes(v), castagnoli)
}

func sumFloats(v []float64) uint32 {
	return crc32.Checksum(arrow.Float64Traits.CastToBytes(v), castagnoli)
}

func sumNames(names []string) (sum uint32) {
	for _, name := range names {
		sum = crc32.Update(sum, castagnoli, []byte(name+"\x00"))
	}
	return sum
}

// drawColumns returns all of a file's column names, given those of the parameters.
func drawColumns(names []string) []string {
	return append([]string{ChainColumn, IterationColumn, LPColumn}, names...)
}
