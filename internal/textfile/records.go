package textfile

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
)

// A Record is one line of a small table that a person keeps, with its cells trimmed.
type Record struct {
	Cells        []string
	decimalComma bool
}

// Decimal returns a cell's number with a decimal point, for strconv.
func (r Record) Decimal(cell string) string {
	if r.decimalComma {
		return strings.Replace(cell, ",", ".", 1)
	}
	return cell
}

// Records calls visit on each line that is neither empty nor a # comment, and puts the file's name and the
// line before its error. As spreadsheets in many countries save it, the file may have semicolons or tabs,
// and then decimal commas.
func Records(name string, content []byte, visit func(Record) error) error {
	text := Decode(content)
	in := csv.NewReader(strings.NewReader(text))
	in.Comma, in.Comment, in.FieldsPerRecord = separator(text), '#', -1
	for {
		cells, err := in.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return badinput.Errorf("%s: %w", name, err)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		if strings.Join(cells, "") == "" || strings.HasPrefix(cells[0], "#") {
			continue
		}
		if err := visit(Record{cells, in.Comma != ','}); err != nil {
			line, _ := in.FieldPos(0)
			return badinput.Errorf("%s:%d: %w", name, line, err)
		}
	}
}

// separator returns the first of comma, semicolon and tab outside comments.
func separator(text string) rune {
	for line := range strings.Lines(text) {
		if i := strings.IndexAny(line, ",;\t"); i >= 0 && !strings.HasPrefix(strings.TrimLeft(line, `" `), "#") {
			return rune(line[i])
		}
	}
	return ','
}
