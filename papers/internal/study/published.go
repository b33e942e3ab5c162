package study

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A Printed value is a number as the paper has it.
type Printed struct {
	Text  string
	Value float64
	// Decimals is the place of the last digit: 2 for 0.10, and -2 for 1.2e3.
	Decimals int
}

func parsePrinted(text string) (Printed, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return Printed{}, fmt.Errorf("%q is not a number", text)
	}
	mantissa, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	shift, _ := strconv.Atoi(exponent) // 0 where there is none
	return Printed{text, value, len(fraction) - shift}, nil
}

// rounding is half a unit of the last digit.
func (p Printed) rounding() float64 { return math.Pow10(-p.Decimals) / 2 }

type place struct{ exhibit, cell string }

// A card holds a paper's rows in the order of its file. A row has no verdict until it is scored.
type card struct {
	source string
	rows   []Row
	index  map[place]int
}

func readCard(published string) (*card, error) {
	c := &card{index: map[place]int{}}
	for line := range strings.Lines(published) {
		if text, ok := strings.CutPrefix(line, "#"); ok {
			c.source = strings.TrimSpace(c.source + text)
		}
	}
	reader := csv.NewReader(strings.NewReader(published))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	switch {
	case err != nil:
		return nil, err
	case c.source == "":
		return nil, errors.New("no line starting with # gives the source")
	case len(records) == 0 || !slices.Equal(records[0], []string{"exhibit", "cell", "published"}):
		return nil, errors.New("the columns must be exhibit, cell and published")
	}
	for _, record := range records[1:] {
		at := place{record[0], record[1]}
		if _, twice := c.index[at]; twice {
			return nil, fmt.Errorf("%s, %s comes twice", at.exhibit, at.cell)
		}
		printed, err := parsePrinted(record[2])
		if err != nil {
			return nil, fmt.Errorf("%s, %s: %w", at.exhibit, at.cell, err)
		}
		c.index[at] = len(c.rows)
		c.rows = append(c.rows, Row{Exhibit: at.exhibit, Cell: at.cell, Published: printed, Ours: math.NaN(), Error: math.NaN()})
	}
	return c, nil
}

// Lookup returns a function that gives the published values of a Paper outside a reproduction. It gives
// NaN for a cell that the file lacks.
func Lookup(published string) func(exhibit, cell string) float64 {
	read := sync.OnceValues(func() (*card, error) { return readCard(published) })
	return func(exhibit, cell string) float64 {
		if c, err := read(); err == nil {
			if i, ok := c.index[place{exhibit, cell}]; ok {
				return c.rows[i].Published.Value
			}
		}
		return math.NaN()
	}
}
