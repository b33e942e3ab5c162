package spreadsheet

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

var errPassword = errors.New("the workbook has a password; save a copy without one")

// xls is a binary workbook of Excel 5 to 2003.
type xls struct {
	stream []byte
	old    bool
	shared []string
	styles styles
}

func openXLS(content []byte) ([]Sheet, error) {
	stream, err := workbookStream(content)
	if err != nil {
		return nil, err
	}
	r := &records{stream: stream}
	if !r.next() || r.kind != recordBegin {
		return nil, errDamagedXLS
	}
	r.old = r.int(2) < 0x0600
	x := &xls{stream: stream, old: r.old}
	var sheets []Sheet
	for r.next() && r.kind != recordEnd {
		switch r.kind {
		case recordPassword:
			return nil, errPassword
		case recordSheet:
			offset, hidden, worksheet, name := r.int(4), r.int(1)&3 != 0, r.int(1) == 0, r.text(1)
			if worksheet && len(sheets) < maxSheets {
				sheets = append(sheets, Sheet{name, hidden, func() (*Grid, error) { return x.readSheet(offset) }})
			}
		default:
			x.readGlobal(r)
		}
	}
	if r.damaged || sheets == nil {
		return nil, errDamagedXLS
	}
	return sheets, nil
}

func (x *xls) readGlobal(r *records) {
	switch r.kind {
	case recordDate1904:
		x.styles.from1904 = r.int(2) == 1
	case recordNumberFormat:
		if x.old {
			x.styles.define(r.int(2), r.text(1))
		} else {
			x.styles.define(r.int(2), r.text(2))
		}
	case recordStyle:
		r.skip(2)
		x.styles.formats = append(x.styles.formats, r.int(2))
	case recordSharedTable:
		r.skip(4)
		for n := r.int(4); n > 0 && !r.damaged; n-- {
			x.shared = append(x.shared, r.text(2))
		}
	}
}

type placedCell struct {
	row, column int
	Cell
}

func (x *xls) readSheet(offset int) (*Grid, error) {
	r := &records{stream: x.stream[min(offset, len(x.stream)):], old: x.old}
	if !r.next() || r.kind != recordBegin {
		return nil, errDamagedXLS
	}
	var cells []placedCell
	for depth := 1; depth > 0 && r.next(); {
		switch {
		case r.kind == recordBegin: // an embedded chart, with its own copy of some cells
			depth++
		case r.kind == recordEnd:
			depth--
		case depth == 1:
			cells = x.appendCells(cells, r)
		}
	}
	if r.damaged {
		return nil, errDamagedXLS
	}
	slices.SortStableFunc(cells, func(a, b placedCell) int { return cmp.Or(a.row-b.row, a.column-b.column) })
	var b builder
	for _, c := range cells {
		b.put(c.row, c.column, c.Cell)
	}
	return b.finish(Workbook)
}

func (x *xls) appendCells(cells []placedCell, r *records) []placedCell {
	switch r.kind {
	case recordFormulaText: // the result of the formula before it
		if len(cells) > 0 {
			cells[len(cells)-1].Cell = Cell{Text: r.text(2)}
		}
	case recordPackedRun:
		row := r.int(2)
		for column := r.int(2); len(r.piece) >= 6; column++ {
			style := r.int(2)
			cells = append(cells, placedCell{row, column, x.styles.cell(r.packed(), style)})
		}
	case recordNumber, recordPacked, recordFormula, recordSharedLabel, recordLabel, recordRichLabel, recordBoolOrError:
		row, column, style := r.int(2), r.int(2), r.int(2)
		cells = append(cells, placedCell{row, column, x.readCell(r, style)})
	}
	return cells
}

func (x *xls) readCell(r *records, style int) Cell {
	switch r.kind {
	case recordNumber:
		return x.styles.cell(math.Float64frombits(r.uint(8)), style)
	case recordPacked:
		return x.styles.cell(r.packed(), style)
	case recordFormula:
		return x.formulaResult(r.uint(8), style)
	case recordBoolOrError:
		value := r.int(1)
		return boolOrError(value, r.int(1) == 1)
	case recordSharedLabel:
		if i := r.int(4); i < len(x.shared) {
			return Cell{Text: x.shared[i]}
		}
		r.damaged = true
		return Cell{}
	default:
		return Cell{Text: r.text(2)}
	}
}

// formulaResult reads the saved result: a number, or a NaN whose low byte says what it is instead.
func (x *xls) formulaResult(bits uint64, style int) Cell {
	const boolean, failure = 1, 2
	if bits>>48 != 0xFFFF {
		return x.styles.cell(math.Float64frombits(bits), style)
	}
	if kind := byte(bits); kind == boolean || kind == failure {
		return boolOrError(int(byte(bits>>16)), kind == failure)
	}
	return Cell{}
}

var errorNames = map[int]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}

func boolOrError(value int, isError bool) Cell {
	if isError {
		return Cell{Text: cmp.Or(errorNames[value], "#ERROR!")}
	}
	return booleanCell(value != 0)
}
