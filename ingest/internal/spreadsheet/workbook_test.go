package spreadsheet

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func TestXLSXFromExcelize(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: new(`[Red]0.0 "m/d"`)})
		err = errors.Join(err, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			book.SetCellRichText("Sheet1", "A1", []excelize.RichTextRun{{Text: "a <"}, {Text: "& ç"}}),
			book.SetCellValue("Sheet1", "C1", true),
			book.SetCellValue("Sheet1", "A3", time.Date(2020, 2, 29, 23, 0, 0, 0, time.UTC)),
			book.SetCellValue("Sheet1", "B3", 0.1), book.SetCellStyle("Sheet1", "B3", "B3", style))
		content, writeErr := book.WriteToBuffer()
		if err = errors.Join(err, writeErr); err != nil {
			t.Fatal(err)
		}
		checkGrid(t, content.Bytes(), "a <& ç||TRUE//2020-02-29|=0.1")
	}
}

func zipped(tb testing.TB, sheet string, more func(*zip.Writer) error) []byte {
	tb.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for name, text := range map[string]string{
		"xl/workbook.xml":            `<x:workbook><x:sheet name="S" sheetId="1" r:id="r1"/></x:workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationship Target="/xl/s.xml" Id="r1"/>`,
		"xl/s.xml":                   sheet,
	} {
		part, err := w.Create(name)
		if err != nil {
			tb.Fatal(err)
		}
		fmt.Fprint(part, text)
	}
	if more != nil {
		if err := more(w); err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return b.Bytes()
}

const bareSheet = `<x:row><x:c t="inlineStr"><x:is><x:t>a</x:t></x:is></x:c><x:c/><x:c><x:f>1&gt;2</x:f><x:v>7.0000000000000007E-2</x:v></x:c></x:row>` +
	`<row><c t="e"><v>#N/A</v></c><c><f>A1</f></c></row>`

func TestXLSXWithoutReferences(t *testing.T) {
	checkGrid(t, zipped(t, bareSheet, nil), "a||=0.07/#N/A|#formula with no saved result")
}

func TestXLSXLimits(t *testing.T) {
	checkRefused(t, zipped(t, "", func(w *zip.Writer) error {
		_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/sharedStrings.xml", Method: zip.Deflate, UncompressedSize64: 1 << 32})
		return err
	}), "unpacks to more than 512 MB")
	checkRefused(t, zipped(t, `<c r="XFD1"><v>1</v></c><c r="A1048576"><v>1</v></c>`, nil), "cells, which is the limit")
	checkRefused(t, zipped(t, bareSheet, nil)[:200], "cut short")
}

func FuzzXLSXSheet(f *testing.F) {
	f.Add(bareSheet)
	f.Add(`<row r="2"><c r="B2" t="s" s="1"><v>0</v></c></row>`)
	f.Fuzz(func(t *testing.T, sheet string) { readAll(t, zipped(t, sheet, nil)) })
}

// The expected cells are those that testdata/simulated.py writes.
func TestXLSFromXlwt(t *testing.T) {
	content, err := os.ReadFile("testdata/simulated.xls")
	if err != nil {
		t.Fatal(err)
	}
	checkGrid(t, content, "ação|σ|=7|=-1.25|=0.30000000000000004|TRUE//|2020-02-29|=43890|#N/A")
	g, err := read(content, 1)
	if err != nil {
		t.Fatal(err)
	}
	for r := range 40 {
		if got, want := g.At(r, 0).Text, fmt.Sprint(r, strings.Repeat([]string{"a", "σ"}[r%2], 400)); got != want {
			t.Fatalf("row %d is %q", r, got)
		}
	}
	checkRefused(t, content[:len(content)/2], "cut short")
}

func record(kind uint16, fields ...[]byte) []byte {
	body := slices.Concat(fields...)
	return slices.Concat(words(kind, uint16(len(body))), body)
}

func words(values ...uint16) []byte {
	b, _ := binary.Append(nil, little, values)
	return b
}

// testStream has what xlwt cannot write: formulas with saved results, and an embedded chart.
func testStream() []byte {
	begin, end, half := record(recordBegin, words(0x0600)), record(recordEnd), little.AppendUint64(nil, math.Float64bits(0.5))
	globals := func(offset int) []byte {
		return slices.Concat(begin, record(recordSheet, words(uint16(offset), 0, 0), []byte("\x01\x00S")), end)
	}
	return slices.Concat(globals(len(globals(0))), begin,
		record(recordFormula, words(0, 0, 0), half),
		record(recordFormula, words(0, 1, 0, 0, 0, 0, 0xFFFF)), record(recordFormulaText, words(2), []byte("\x00ok")),
		record(recordFormula, words(0, 2, 0, 2, 7, 0, 0xFFFF)),
		begin, record(recordNumber, words(5, 5, 0), half), end, end)
}

// compound wraps a stream of up to 512 bytes. Its sectors are the table, the directory, the small table and the small streams.
func compound(stream []byte) []byte {
	const endOfChain = 0xFFFFFFFE
	file := make([]byte, 5*512)
	copy(file, compoundMagic)
	copy(file[80:512], bytes.Repeat([]byte{0xFF}, 512))
	copy(file[1024+entrySize:], words('W', 'o', 'r', 'k', 'b', 'o', 'o', 'k'))
	copy(file[2048:], stream)
	for offset, v := range map[int]uint32{
		30: 9, 48: 1, 60: 2, 68: endOfChain, 516: endOfChain, 520: endOfChain, 524: endOfChain,
		1024 + 116: 3, 1024 + entrySize + 120: uint32(len(stream)), 1536 + 4*7: endOfChain,
	} {
		little.PutUint32(file[offset:], v)
	}
	for i := range uint32(7) {
		little.PutUint32(file[1536+4*i:], i+1)
	}
	return file
}

func TestXLSFormulasAndDamage(t *testing.T) {
	checkGrid(t, compound(testStream()), "=0.5|ok|#DIV/0!")
	checkRefused(t, compound(testStream()[:70]), "damaged")
	checkRefused(t, compound(slices.Concat(record(recordBegin, words(0x0600)), record(recordPassword))), "password")
	looping := compound(testStream())
	little.PutUint32(looping[516:], 1)
	checkRefused(t, looping, "damaged")
}
