package data

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

const dateColumn = "date"

// Table is named columns of numbers over consecutive periods, or over events (see [NewEvents]). It is immutable.
type Table struct {
	start  Period
	days   *[]Period    // of events; a pointer keeps Table comparable
	record arrow.Record // garbage-collected memory, so it is never released
}

// NewTable copies columns of equal length, whose first row is the period start, into a table.
func NewTable(start Period, names []string, columns [][]float64) (*Table, error) {
	return newTable(start, nil, names, columns)
}

// WithColumns copies other columns into a table with the periods or events of t.
func (t *Table) WithColumns(names []string, columns [][]float64) (*Table, error) {
	return newTable(t.start, t.eventDays(), names, columns)
}

// newTable makes a table of events if days is not nil.
func newTable(start Period, days []Period, names []string, columns [][]float64) (*Table, error) {
	if err := checkColumns(names, columns); err != nil {
		return nil, err
	}
	if start.IsZero() {
		return nil, errors.New("a table needs a first period")
	}
	if days != nil {
		if err := checkDays(days, len(columns[0])); err != nil {
			return nil, err
		}
	}
	return build(start, days, names, columns), nil
}

func checkColumns(names []string, columns [][]float64) error {
	if len(names) != len(columns) || len(names) == 0 {
		return fmt.Errorf("a table needs columns and a name for each: got %d names and %d columns", len(names), len(columns))
	}
	seen := make(map[string]bool, len(names))
	for j, name := range names {
		if seen[name] {
			return fmt.Errorf("two columns are named %q", name)
		}
		seen[name] = true
		if len(columns[j]) != len(columns[0]) {
			return fmt.Errorf("column %q has %d rows, but %q has %d", name, len(columns[j]), names[0], len(columns[0]))
		}
	}
	return nil
}

func build(start Period, days []Period, names []string, columns [][]float64) *Table {
	t, rows := &Table{start: start}, len(columns[0])
	if days != nil {
		t.days = &days
	}
	arrays := []arrow.Array{t.dateArray(rows)}
	fields := []arrow.Field{{Name: dateColumn, Type: arrays[0].DataType()}}
	present := make([]bool, rows)
	for j, column := range columns {
		for i, v := range column {
			present[i] = !math.IsNaN(v)
		}
		b := array.NewFloat64Builder(memory.NewGoAllocator())
		b.AppendValues(column, present)
		arrays = append(arrays, b.NewArray())
		fields = append(fields, arrow.Field{Name: names[j], Type: arrow.PrimitiveTypes.Float64, Nullable: true})
	}
	meta := metadata(start)
	t.record = array.NewRecord(arrow.NewSchema(fields, &meta), arrays, int64(rows))
	return t
}

func (t *Table) dateArray(rows int) arrow.Array {
	if t.start.frequency == Undated && !t.HasEvents() {
		b := array.NewInt32Builder(memory.NewGoAllocator())
		for i := range rows {
			b.Append(t.Period(i).ordinal)
		}
		return b.NewArray()
	}
	b := array.NewDate32Builder(memory.NewGoAllocator())
	for i := range rows {
		b.Append(arrow.Date32(t.Period(i).In(Daily).ordinal))
	}
	return b.NewArray()
}

// Start returns the period of the first row, which for an event is its number.
func (t *Table) Start() Period { return t.start }

// End returns the period of the last row, which for an event is its number.
func (t *Table) End() Period { return t.start.Add(t.Len() - 1) }

// Len returns the number of rows.
func (t *Table) Len() int { return int(t.record.NumRows()) }

// Names returns the names of the columns, without the date's.
func (t *Table) Names() []string {
	names := make([]string, t.record.NumCols()-1)
	for j := range names {
		names[j] = t.record.ColumnName(j + 1)
	}
	return names
}

// Column returns a copy of the named column, and whether there is one.
func (t *Table) Column(name string) ([]float64, bool) {
	j := slices.Index(t.Names(), name)
	if j < 0 {
		return nil, false
	}
	return t.columns(j, j+1)[0], true
}

func (t *Table) columns(from, to int) [][]float64 {
	var columns [][]float64
	for _, a := range t.record.Columns()[from+1 : to+1] {
		columns = append(columns, appendFloats(nil, a.(*array.Float64)))
	}
	return columns
}

func appendFloats(values []float64, a *array.Float64) []float64 {
	values = slices.Grow(values, a.Len())
	for i := range a.Len() {
		v := math.NaN()
		if a.IsValid(i) {
			v = a.Value(i)
		}
		values = append(values, v)
	}
	return values
}

// Slice returns rows i to j-1, counted from 0. It panics if they are out of range.
func (t *Table) Slice(i, j int) *Table {
	names := t.Names()
	columns := t.columns(0, len(names))
	for k, column := range columns {
		columns[k] = slices.Clip(column)[i:j]
	}
	days := t.eventDays()
	if days != nil {
		days = days[i:j]
	}
	return build(t.start.Add(i), days, names, columns)
}

// Record returns the table as an Arrow record: "date", which is each period's first day (or the event's, or
// else the row number), then a nullable float64 column for each name. The caller need not release it.
func (t *Table) Record() arrow.Record {
	t.record.Retain()
	return t.record
}

// WriteCSV writes a header and a line for each period: the date, then each column. A missing value is an empty cell.
func (t *Table) WriteCSV(w io.Writer) error {
	names := t.Names()
	return writeCSV(w, names, t.Len(), t.Period, t.columns(0, len(names)))
}
