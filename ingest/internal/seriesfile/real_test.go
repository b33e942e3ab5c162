package seriesfile

import (
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shakinm/xlsReader/xls"
	"github.com/xuri/excelize/v2"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/testenv"
)

const ibgeWorkbook = "data-as-saved/Tab_Compl_CNT_1T26.xls"

func mustRead(t *testing.T, name string, o Options) data.Series {
	t.Helper()
	s, err := ReadSeries(testenv.Shared(t, name), o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func checkSeries(t *testing.T, s data.Series, span string, want []float64) {
	t.Helper()
	covered := data.Span{First: s.Periods[0], Last: s.Periods[s.Len()-1]}
	if covered.String() != span || (s.Frequency() != data.Daily && covered.Len() != s.Len()) {
		t.Errorf("%d periods over %s, want all of %s", s.Len(), covered, span)
	}
	if !slices.EqualFunc(s.Values, want, sameValue) {
		t.Errorf("got %v\nwant %v", s.Values, want)
	}
}

func plainNumber(text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// The expected values are cut from each file's raw bytes by a pattern written for that file alone.
func TestRealTextFiles(t *testing.T) {
	brazilian := strings.NewReplacer(".", "", ",", ".")
	for _, c := range []struct {
		file, column, span, pattern string
		decimalComma                bool
	}{
		{"fred_old_dot_missing_DGS1", "", "1962-01-02:2016-12-23", `(?m)^[\d-]{10},(\S+)`, false},
		{"investing_usdbrl_descending", "price", "2021-01:2022-12", `/20\d\d","([\d.]+)"`, false},
		{"ipeadata_monthly_semicolon_selic", "", "1974-01:2023-06", `(?m)^\d{4}\.\d\d;([^;]*);`, true},
		{"ipeadata_quarterly_comma", "", "1991Q1:2014Q3", `(?m)^\d{4} T\d,([^,]*),`, false},
		{"ipeadata_split_date_columns", "", "1997Q1:2022Q3", `;\d{4};(\S+)`, true},
		{"sgs_api_quoted_4390", "", "1986-08:2025-08", `\d{4}";"([^"]*)"`, true},
		{"sgs_pasted_two_series_tab", "IPCA", "1979-04:2017-09", `/\d{4}\t[^\t]*\t(\S+)`, true},
		{"sgs_pasted_two_series_tab", "188", "1979-04:2017-09", `/\d{4}\t(\S+)`, true},
		{"sgs_web_4380_thousands", "", "1990-01:2017-09", `/\d{4};(\S+)`, true},
		{"sgs_web_latin1_24369", "", "2012-03:2022-09", `/\d{4};(\S+)`, true},
		{"sidra_1621_old_latin1", "PIB", "1996Q1:2016Q2", ` \d{4}";(?:[^;]*;){3}([^;]*);`, true},
		{"sidra_1737_wide", "", "2012-03:2022-09", `;(-?\d[\d,]*)`, true},
	} {
		t.Run(c.file, func(t *testing.T) {
			name := "data-as-saved/" + c.file + ".csv"
			raw, err := os.ReadFile(testenv.Shared(t, name))
			if err != nil {
				t.Fatal(err)
			}
			var want []float64
			for _, m := range regexp.MustCompile(c.pattern).FindAllStringSubmatch(string(raw), -1) {
				if c.decimalComma {
					m[1] = brazilian.Replace(m[1])
				}
				want = append(want, plainNumber(m[1]))
			}
			if strings.HasSuffix(c.file, "descending") {
				slices.Reverse(want)
			}
			checkSeries(t, mustRead(t, name, Options{Column: c.column}), c.span, want)
		})
	}
}

func TestRealXLSXAgreesWithExcelize(t *testing.T) {
	for _, c := range []struct {
		file, column, span string
		index              int
	}{
		{"WuXiaShadowRate", "shadow", "1960-01:2022-02", 2},
		{"WuXiaShadowRate", "effective", "1960-01:2022-02", 1},
		{"sidra_1737", "", "2019-01:2022-06", 1},
	} {
		name := "data-as-saved/" + c.file + ".xlsx"
		book, err := excelize.OpenFile(testenv.Shared(t, name))
		if err != nil {
			t.Fatal(err)
		}
		rows, err := book.GetRows(book.GetSheetName(0), excelize.Options{RawCellValue: true})
		if err != nil {
			t.Fatal(err)
		}
		var want []float64
		for _, row := range rows[1:] {
			want = append(want, plainNumber(append(row, "", "")[c.index]))
		}
		checkSeries(t, mustRead(t, name, Options{Column: c.column}), c.span, want)
	}
}

func TestRealXLSAgreesWithXLSReader(t *testing.T) {
	book, err := xls.OpenFile(testenv.Shared(t, ibgeWorkbook))
	if err != nil {
		t.Fatal(err)
	}
	quarter := regexp.MustCompile(`^\d{4}\.[IV]+$`)
	for _, sheet := range book.GetSheets()[:11] {
		for column, index := range map[string]int{"PIB": 16, "indústria total": 6, "Agropecuária": 1} {
			var want []float64
			for _, row := range sheet.GetRows() {
				cells := row.GetCols()
				if column == "PIB" && len(cells) > 17 && cells[17].GetString() == "PIB" { // after a column of taxes
					index = 17
				}
				if quarter.MatchString(cells[0].GetString()) {
					want = append(want, plainNumber(cells[index].GetString()))
				}
			}
			checkSeries(t, mustRead(t, ibgeWorkbook, Options{Sheet: sheet.GetName(), Column: column}), "1996Q1:2026Q1", want)
		}
	}
	var want []float64
	for _, cell := range book.GetSheets()[12].GetRows()[39].GetCols()[1:] {
		want = append(want, plainNumber(cell.GetString()))
	}
	checkSeries(t, mustRead(t, ibgeWorkbook, Options{Sheet: "financeiro", Column: "B.9"}), "2010Q1:2026Q1", want)
}
