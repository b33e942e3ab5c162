package spreadsheet

import (
	"math"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"
)

// Record types, from Microsoft's [MS-XLS], section 2.3.
const (
	recordFormula      = 0x0006
	recordEnd          = 0x000A
	recordDate1904     = 0x0022
	recordPassword     = 0x002F
	recordContinue     = 0x003C
	recordSheet        = 0x0085
	recordPackedRun    = 0x00BD
	recordRichLabel    = 0x00D6
	recordStyle        = 0x00E0
	recordSharedTable  = 0x00FC
	recordSharedLabel  = 0x00FD
	recordNumber       = 0x0203
	recordLabel        = 0x0204
	recordBoolOrError  = 0x0205
	recordFormulaText  = 0x0207
	recordPacked       = 0x027E
	recordNumberFormat = 0x041E
	recordBegin        = 0x0809
)

// records reads a workbook stream. Reading past a record's end gives zeros and sets damaged.
type records struct {
	stream  []byte // after the current piece
	piece   []byte // what is left of the current record or continuation
	kind    uint16
	old     bool // Excel 5 and 95, whose text is one byte a character with no flags
	damaged bool
}

func (r *records) next() bool {
	if r.damaged || len(r.stream) < 4 || len(r.stream) < 4+int(little.Uint16(r.stream[2:])) {
		r.damaged = true
		return false
	}
	end := 4 + int(little.Uint16(r.stream[2:]))
	r.kind, r.piece, r.stream = little.Uint16(r.stream), r.stream[4:end], r.stream[end:]
	return true
}

// carryOn moves to the continuation of a record that is used up.
func (r *records) carryOn() bool {
	r.damaged = !r.next() || r.kind != recordContinue
	return !r.damaged
}

func (r *records) uint(size int) uint64 {
	var v uint64
	for i := range size {
		for len(r.piece) == 0 {
			if !r.carryOn() {
				return 0
			}
		}
		v, r.piece = v|uint64(r.piece[0])<<(8*i), r.piece[1:]
	}
	return v
}

func (r *records) int(size int) int { return int(r.uint(size) & math.MaxInt32) }

func (r *records) skip(n int) {
	for n > len(r.piece) {
		if n -= len(r.piece); !r.carryOn() {
			return
		}
	}
	r.piece = r.piece[n:]
}

// text reads a string whose length takes lengthSize bytes.
func (r *records) text(lengthSize int) string {
	const wide, phonetic, rich = 1, 4, 8
	length, flags, trailer := r.int(lengthSize), 0, 0
	if !r.old {
		flags = r.int(1)
	}
	if flags&rich != 0 {
		trailer += 4 * r.int(2)
	}
	if flags&phonetic != 0 {
		trailer += min(r.int(4), MaxBytes)
	}
	var units []uint16
	for len(units) < length && !r.damaged {
		switch {
		case len(r.piece) == 0: // each continuation says anew how wide its characters are
			if r.carryOn() && !r.old {
				flags = r.int(1)
			}
		case r.old:
			units = append(units, uint16(charmap.Windows1252.DecodeByte(byte(r.int(1)))))
		default:
			units = append(units, uint16(r.int(1+flags&wide)))
		}
	}
	r.skip(trailer)
	return string(utf16.Decode(units))
}

// packed reads the 30-bit "RK" form of a number.
func (r *records) packed() float64 {
	const hundredths, whole = 1, 2
	bits := r.uint(4)
	v := math.Float64frombits(bits &^ 3 << 32)
	if bits&whole != 0 {
		v = float64(int32(bits) >> 2)
	}
	if bits&hundredths != 0 {
		v /= 100
	}
	return v
}
