package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf16"
)

// Limits on one file, after decompression.
const (
	maxUnpacked = 512 << 20
	maxValues   = 50_000_000
)

var (
	errDamaged = errors.New("the MAT-file is damaged or cut short")
	errTooBig  = fmt.Errorf("the MAT-file unpacks to more than %d MB or %d numbers, which is the limit", maxUnpacked>>20, maxValues)
)

// Variable is a real numeric array, a row of characters, a column of cells that hold such rows,
// or something else of which only the name is read.
type Variable struct {
	Name   string
	Dims   []int     // nil unless numeric
	Values []float64 // the first index runs fastest
	Text   string
	Texts  []string
}

// Is reports whether content starts as a file that MATLAB's or Octave's save writes.
func Is(content []byte) bool {
	return byteOrder(content) != nil || bytes.HasPrefix(content, []byte(octaveMagic))
}

func byteOrder(content []byte) binary.ByteOrder {
	if len(content) >= headerSize {
		switch string(content[headerSize-4 : headerSize]) {
		case "\x00\x01IM", "\x00\x02IM":
			return binary.LittleEndian
		case "\x01\x00MI", "\x02\x00MI":
			return binary.BigEndian
		}
	}
	return nil
}

// Read returns the variables of a level 5 file (save -v6 or -v7), or of one in Octave's text format.
func Read(content []byte) ([]Variable, error) {
	order := byteOrder(content)
	switch {
	case bytes.HasPrefix(content, []byte(octaveMagic)):
		return readOctave(content)
	case order == nil:
		return nil, errors.New("it is not a level 5 MAT-file; save it again with save -v7")
	case order.Uint16(content[headerSize-4:]) == version73:
		return nil, errors.New("it is a version 7.3 MAT-file, which is HDF5; save it again with save -v7")
	}
	d := decoder{order: order}
	var variables []Variable
	for rest := content[headerSize:]; len(rest) > 0 && d.err == nil; {
		t, body := d.element(&rest)
		if t == typeCompressed {
			t, body = d.inflate(body)
		}
		if t != typeMatrix {
			d.fail(errDamaged)
		} else if v := d.variable(body); v.Name != "" {
			variables = append(variables, v)
		}
	}
	if d.err != nil {
		return nil, d.err
	}
	return variables, nil
}

// decoder keeps its first error, and what it has spent of the limits.
type decoder struct {
	order            binary.ByteOrder
	unpacked, values int64
	inCell           bool
	err              error
}

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// element takes the next data element off rest.
func (d *decoder) element(rest *[]byte) (elementType, []byte) {
	b := *rest
	if len(b) < 8 {
		d.fail(errDamaged)
		return 0, nil
	}
	tag, size := d.order.Uint32(b), int64(d.order.Uint32(b[4:]))
	if small := tag >> 16; small > 0 && small <= 4 { // up to four bytes share the tag's eight
		*rest = b[8:]
		return elementType(tag & 0xFFFF), b[4 : 4+small]
	}
	if size > int64(len(b)-8) {
		d.fail(errDamaged)
		return 0, nil
	}
	end := 8 + int(size)
	*rest = b[end:]
	if elementType(tag) != typeCompressed {
		*rest = b[min(padded(end), len(b)):]
	}
	return elementType(tag), b[8:end]
}

func (d *decoder) inflate(packed []byte) (elementType, []byte) {
	var tag [8]byte
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err == nil {
		_, err = io.ReadFull(r, tag[:])
	}
	if err != nil {
		d.fail(errDamaged)
		return 0, nil
	}
	size := int64(d.order.Uint32(tag[4:]))
	if d.unpacked += size; d.unpacked > maxUnpacked {
		d.fail(errTooBig)
		return 0, nil
	}
	// Asking for more than there is makes zlib reach its checksum.
	body, err := io.ReadAll(io.LimitReader(r, size+8))
	if err != nil {
		d.fail(errDamaged)
	}
	return elementType(d.order.Uint32(tag[:])), body
}

func (d *decoder) variable(body []byte) Variable {
	const complexFlag = 0x0800
	_, flags := d.element(&body)
	if len(flags) < 4 {
		d.fail(errDamaged)
		return Variable{}
	}
	c := class(d.order.Uint32(flags))
	var size []float64
	if c != classOpaque { // tables, strings and other objects have no size here
		_, dims := d.element(&body)
		size = d.numbers(typeInt32, dims)
	}
	_, name := d.element(&body)
	v := Variable{Name: string(name)}
	switch {
	case c == classChar && len(size) == 2 && size[0] == 1:
		v.Text = d.text(d.element(&body))
	case c == classCell && len(size) == 2 && size[1] == 1 && !d.inCell:
		v.Texts = d.texts(body)
	case c >= classDouble && c <= classUint64 && d.order.Uint32(flags)&complexFlag == 0:
		v.Values = d.numbers(d.element(&body))
		count := 1.0
		for _, n := range size {
			v.Dims, count = append(v.Dims, int(n)), count*n
		}
		if len(size) < 2 || slices.Min(size) < 0 || count != float64(len(v.Values)) {
			d.fail(errDamaged)
		}
	}
	return v
}

// texts reads the members of a cell array, or gives nil unless each is a row of characters.
func (d *decoder) texts(body []byte) (texts []string) {
	members := decoder{order: d.order, inCell: true}
	for len(body) > 0 {
		_, member := members.element(&body)
		text := members.variable(member).Text
		if text == "" || members.err != nil {
			return nil
		}
		texts = append(texts, text)
	}
	return texts
}

func (d *decoder) text(t elementType, b []byte) string {
	if t != typeUTF16 && t != typeUint16 {
		return string(b)
	}
	units := make([]uint16, len(b)/2)
	for i := range units {
		units[i] = d.order.Uint16(b[2*i:])
	}
	return string(utf16.Decode(units))
}

var widths = map[elementType]int{
	typeInt8: 1, typeUint8: 1, typeInt16: 2, typeUint16: 2, typeInt32: 4, typeUint32: 4,
	typeSingle: 4, typeDouble: 8, typeInt64: 8, typeUint64: 8,
}

// numbers converts stored values, whose type may be narrower than their array's class.
func (d *decoder) numbers(t elementType, b []byte) []float64 {
	width := widths[t]
	if width == 0 {
		d.fail(errDamaged)
		return nil
	}
	if d.values += int64(len(b) / width); d.values > maxValues {
		d.fail(errTooBig)
		return nil
	}
	values := make([]float64, len(b)/width)
	for i := range values {
		values[i] = d.number(t, b[i*width:])
	}
	return values
}

func (d *decoder) number(t elementType, b []byte) float64 {
	switch t {
	case typeInt8:
		return float64(int8(b[0]))
	case typeUint8:
		return float64(b[0])
	case typeInt16:
		return float64(int16(d.order.Uint16(b)))
	case typeUint16:
		return float64(d.order.Uint16(b))
	case typeInt32:
		return float64(int32(d.order.Uint32(b)))
	case typeUint32:
		return float64(d.order.Uint32(b))
	case typeInt64:
		return float64(int64(d.order.Uint64(b)))
	case typeUint64:
		return float64(d.order.Uint64(b))
	case typeSingle:
		return float64(math.Float32frombits(d.order.Uint32(b)))
	default:
		return math.Float64frombits(d.order.Uint64(b))
	}
}
