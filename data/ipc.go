package data

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"

	"github.com/lastro/lastro/internal/arrowfile"
)

const (
	formatVersion = "1"
	versionKey    = "lastro.format"
	frequencyKey  = "lastro.frequency"
	startKey      = "lastro.start"
)

func metadata(start Period) arrow.Metadata {
	text, _ := start.MarshalText() // cannot fail
	return arrow.NewMetadata(
		[]string{versionKey, frequencyKey, startKey},
		[]string{formatVersion, start.frequency.String(), string(text)})
}

// WriteIPC writes the table in Arrow's IPC file format (Feather version 2). Equal tables give equal bytes.
func (t *Table) WriteIPC(w io.Writer) error {
	file, err := arrowfile.NewWriter(w, t.record.Schema())
	if err != nil {
		return err
	}
	if err := file.Write(t.record); err != nil {
		return err
	}
	return file.Close()
}

// ReadIPC reads a table that WriteIPC wrote.
func ReadIPC(r io.Reader) (table *Table, err error) {
	content, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	if err := arrowfile.Check(content); err != nil {
		return nil, fmt.Errorf("not a readable Arrow file: %w", err)
	}
	defer func() {
		// Arrow's reader panics on some damaged files.
		if cause := recover(); cause != nil {
			table, err = nil, fmt.Errorf("damaged Arrow file: %v", cause)
		}
	}()
	file, err := ipc.NewFileReader(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("not an Arrow file: %w", err)
	}
	defer file.Close()
	start, names, err := readSchema(file.Schema())
	if err != nil {
		return nil, err
	}
	columns := make([][]float64, len(names))
	var days []Period // Numbered rows that have dates are events.
	if start.frequency == Undated && file.Schema().Field(0).Type.ID() == arrow.DATE32 {
		days = []Period{}
	}
	for i := range file.NumRecords() {
		record, err := file.Record(i)
		if err != nil {
			return nil, fmt.Errorf("damaged Arrow file: %w", err)
		}
		if days != nil {
			for _, day := range record.Column(0).(*array.Date32).Date32Values() {
				days = append(days, Period{int32(day), Daily, true})
			}
		}
		for j := range columns {
			columns[j] = appendFloats(columns[j], record.Column(j+1).(*array.Float64))
		}
	}
	return newTable(start, days, names, columns)
}

func readSchema(schema *arrow.Schema) (start Period, names []string, err error) {
	meta := schema.Metadata()
	version, found := meta.GetValue(versionKey)
	if !found || schema.NumFields() < 2 {
		return start, nil, errors.New("this Arrow file is not a table that Lastro wrote")
	}
	if version != formatVersion {
		return start, nil, fmt.Errorf("the table has format version %q, and this program reads version %s", version, formatVersion)
	}
	for _, field := range schema.Fields()[1:] {
		if field.Type.ID() != arrow.FLOAT64 {
			return start, nil, fmt.Errorf("column %q holds %s, not float64", field.Name, field.Type)
		}
		names = append(names, field.Name)
	}
	text, _ := meta.GetValue(startKey)
	start, err = ParsePeriod(text)
	return start, names, err
}
