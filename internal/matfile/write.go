package matfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"unicode/utf16"
)

// maxVariableBytes is MATLAB's limit for one variable of a level 5 file.
const maxVariableBytes = math.MaxInt32

var (
	little    = binary.LittleEndian
	validName = regexp.MustCompile(`^[A-Za-z]\w{0,62}$`)
)

// Writer writes variables one after another, uncompressed. Equal variables give equal bytes.
// After an error the file is unusable.
type Writer struct{ out *bufio.Writer }

// NewWriter starts a file on w. Call Flush after the last variable.
func NewWriter(w io.Writer) *Writer {
	header := fmt.Appendf(nil, "%-*s", textSize, "MATLAB 5.0 MAT-file, written by Lastro")
	header = little.AppendUint16(append(header, make([]byte, 8)...), version5)
	out := bufio.NewWriter(w)
	_, _ = out.Write(append(header, "IM"...)) // fits the buffer
	return &Writer{out}
}

// Flush writes what is buffered.
func (w *Writer) Flush() error { return w.out.Flush() }

// Doubles writes an array whose first index runs fastest. One dimension gives a column vector, none a scalar.
func (w *Writer) Doubles(name string, dims []int, values []float64) error {
	return w.StreamDoubles(name, dims, func(write func([]float64) error) error { return write(values) })
}

// StreamDoubles is Doubles in bounded memory: fill calls write with the values in pieces of any size.
func (w *Writer) StreamDoubles(name string, dims []int, fill func(write func([]float64) error) error) error {
	count := 1
	for _, d := range dims {
		if d < 0 || d > maxVariableBytes || (d > 0 && count > (maxVariableBytes-1024)/8/d) {
			return fmt.Errorf("variable %s of size %v does not fit the 2 GB that a MAT-file allows it", name, dims)
		}
		count *= d
	}
	start := appendTag(arrayHeader(name, classDouble, dims, 8+8*count), typeDouble, 8*count)
	if err := w.put(name, start); err != nil {
		return err
	}
	written := 0
	err := fill(func(values []float64) error {
		written += len(values)
		for _, v := range values {
			if _, err := w.out.Write(little.AppendUint64(w.out.AvailableBuffer(), math.Float64bits(v))); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && written != count {
		return fmt.Errorf("variable %s of size %v was given %d values", name, dims, written)
	}
	return err
}

// String writes a row of characters.
func (w *Writer) String(name, text string) error { return w.put(name, charArray(name, text)) }

// Strings writes a column of cells, each a row of characters.
func (w *Writer) Strings(name string, texts []string) error {
	var cells []byte
	for _, text := range texts {
		cells = append(cells, charArray("", text)...)
	}
	return w.put(name, append(arrayHeader(name, classCell, []int{len(texts)}, len(cells)), cells...))
}

// Encode returns a file of the variables. Of one that Read passes over, only the name is kept.
func Encode(variables []Variable) []byte {
	var file bytes.Buffer
	w := NewWriter(&file)
	// In memory only a name can fail, and then nothing is written: MATLAB's own entries have such names.
	for _, v := range variables {
		switch {
		case v.Dims != nil:
			_ = w.Doubles(v.Name, v.Dims, v.Values)
		case v.Text != "":
			_ = w.String(v.Name, v.Text)
		default:
			_ = w.Strings(v.Name, v.Texts)
		}
	}
	_ = w.Flush()
	return file.Bytes()
}

func (w *Writer) put(name string, element []byte) error {
	if !validName.MatchString(name) {
		return fmt.Errorf("%q is not a MATLAB variable name", name)
	}
	_, err := w.out.Write(element)
	return err
}

func charArray(name, text string) []byte {
	units := utf16.Encode([]rune(text))
	var encoded []byte
	for _, u := range units {
		encoded = little.AppendUint16(encoded, u)
	}
	body := appendElement(nil, typeUTF16, encoded)
	return append(arrayHeader(name, classChar, []int{min(len(units), 1), len(units)}, len(body)), body...)
}

// arrayHeader returns an array's tag, class, size and name, for a body of the given length to follow.
func arrayHeader(name string, c class, dims []int, body int) []byte {
	var size []byte
	for _, d := range dims {
		size = little.AppendUint32(size, uint32(d))
	}
	for len(size) < 8 {
		size = little.AppendUint32(size, 1)
	}
	header := appendElement(nil, typeUint32, little.AppendUint64(nil, uint64(c)))
	header = appendElement(header, typeInt32, size)
	header = appendElement(header, typeInt8, []byte(name))
	return append(appendTag(nil, typeMatrix, len(header)+body), header...)
}

func appendTag(b []byte, t elementType, size int) []byte {
	return little.AppendUint32(little.AppendUint32(b, uint32(t)), uint32(size))
}

func appendElement(b []byte, t elementType, content []byte) []byte {
	b = append(appendTag(b, t, len(content)), content...)
	return append(b, make([]byte, padded(len(content))-len(content))...)
}
