package seriesfile

import (
	"errors"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// The expected blocks follow MATLAB's manual: outer rows and columns without a number are dropped, and inner gaps are NaN.
func TestScriptsReadWorkbooks(t *testing.T) {
	book, dir := excelize.NewFile(), t.TempDir()
	_, err := book.NewSheet("Dated")
	err = errors.Join(err,
		book.SetSheetRow("Sheet1", "B2", &[]string{"gdp", "cpi"}), book.SetSheetRow("Sheet1", "B3", &[]float64{1, 2.5}),
		book.SetCellStr("Sheet1", "B4", "n/a"), book.SetCellInt("Sheet1", "C4", 4), book.SetSheetRow("Sheet1", "B5", &[]float64{5, 6}),
		book.SetCellValue("Dated", "A1", time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)), book.SetSheetCol("Dated", "B1", &[]float64{7, 8}),
		book.SaveAs(dir+"/book.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	for script, want := range map[string]string{
		"[n, t] = xlsread('book.xlsx'); y = n(:, strcmp('cpi', t(1, :)));": "2.5|2000Q2,4|2000Q3,6",
		"n = xlsread('book', 1); y = double(isnan(n(:, 1)));":              "0|2000Q2,1|2000Q3,0",
		"y = xlsread('book', 'C4:C9');":                                    "4|2000Q2,6",
		"y = xlsread('book', 'Dated', 'B1:B2');":                           "7|2000Q2,8",
	} {
		checkTable(t, writeFile(t, dir, "data.m", []byte("INIT__ = '2000Q1';"+script)), []string{"y"}, Options{}, "date,y|2000Q1,"+want)
	}
	for script, want := range map[string]string{
		"y = xlsread('book', 2);":       `line 1: book.xlsx: sheet "Dated": cell A1: xlsread takes a date`,
		"y = xlsread('book', 'Other');": `there is no sheet "Other"`,
		"y = xlsread('absent');":        "absent",
	} {
		_, err := ReadTable(writeFile(t, dir, "data.m", []byte(script)), []string{"y"}, Options{})
		checkMessage(t, err, want)
	}
}
