package seriesfile

import (
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestChoiceOfSheet(t *testing.T) {
	book := excelize.NewFile()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, sheet := range []struct {
		name string
		rows [][]string
	}{
		{"Sheet1", [][]string{{"Notes"}, {"Updated", "2024-01-05"}}},
		{"Preços", [][]string{{"date", "a"}, {"2020Q1", "1"}, {"2020Q2", "2"}}},
		{"Preços reais", [][]string{{"date", "a", "b"}, {"2020Q1", "3", "5"}, {"2020Q2", "4", "6"}}},
		{"Old", [][]string{{"date", "b"}, {"2020Q1", "7"}, {"2020Q2", "oops"}}},
	} {
		_, err := book.NewSheet(sheet.name)
		check(err)
		for i, row := range sheet.rows {
			check(book.SetSheetRow(sheet.name, "B"+string(rune('2'+i)), &row))
		}
	}
	check(book.SetSheetVisible("Old", false))
	content, err := book.WriteToBuffer()
	check(err)
	for o, want := range map[*Options]string{
		{Sheet: "precos"}:             "2020Q1,1|2020Q2,2",
		{Sheet: "2"}:                  "2020Q1,1|2020Q2,2",
		{Sheet: "reais", Column: "a"}: "2020Q1,3|2020Q2,4",
		{Column: "b"}:                 "2020Q1,5|2020Q2,6",
	} {
		if s, err := readBytes(content.Bytes(), *o); err != nil || printed(t, s) != want {
			t.Errorf("%+v: got %v, %v; want %s", o, s, err, want)
		}
	}
	for o, want := range map[*Options]string{
		{Column: "a"}:    `--sheet..."Preços"..."Preços reais"`,
		{Sheet: "pre"}:   "matches the sheets",
		{Sheet: "Prços"}: `did you mean "Preços"`,
		{Sheet: "Old"}:   `sheet "Old": cell C4`,
	} {
		_, err := readBytes(content.Bytes(), *o)
		checkMessage(t, err, want)
	}
	path := writeFile(t, t.TempDir(), "f.xlsx", content.Bytes())
	checkTable(t, path, []string{"a"}, Options{}, "date,a|2020Q1,1|2020Q2,2")
	checkTable(t, path, []string{"a", "b"}, Options{}, "date,a,b|2020Q1,3,5|2020Q2,4,6")
}
