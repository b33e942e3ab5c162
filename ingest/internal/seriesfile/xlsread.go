package seriesfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"github.com/lastro/lastro/ingest/internal/spreadsheet"
	"github.com/lastro/lastro/internal/matlab"
)

const maxBlock = 10_000_000

var dateCell = regexp.MustCompile(`^\d{4}-\d\d-\d\d`)

// readBlock serves a script's xlsread.
func readBlock(content []byte, sheet, cells string) (matlab.Block, error) {
	sheets, err := sheetsToTry(content, sheet)
	if err != nil {
		return matlab.Block{}, err
	}
	out := readSheet(sheets[0], Options{Cells: cells}, asBlock)
	return out.value, out.err
}

func asBlock(v view) (b matlab.Block, err error) {
	if v.grid.Format != spreadsheet.Workbook {
		return b, errors.New("it is not a workbook")
	}
	if int64(v.rows)*int64(v.columns) > maxBlock {
		return b, fmt.Errorf("the block has more than %d cells, which is the limit", maxBlock)
	}
	b.Rows, b.Columns = v.rows, v.columns
	for k := range v.rows * v.columns {
		r, c := k%v.rows, k/v.rows
		cell, x := v.at(r, c), math.NaN()
		if cell.Numeric {
			x, err = strconv.ParseFloat(cell.Text, 64)
			cell.Text = ""
		}
		if err != nil || dateCell.MatchString(cell.Text) {
			return b, cmp.Or(err, v.errorf(r, c, "xlsread takes a date for text or for a number, depending on the computer: give a range without it"))
		}
		b.Numbers, b.Texts = append(b.Numbers, x), append(b.Texts, cell.Text)
	}
	return b, nil
}
