package seriesfile

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/spreadsheet"
	"github.com/lastro/lastro/internal/textfile"
)

func pick[T any](r *rand.Rand, list ...T) T { return list[r.IntN(len(list))] }

func sameValue(x, y float64) bool { return x == y || (math.IsNaN(x) && math.IsNaN(y)) }

func randomSeries(r *rand.Rand) data.Series {
	var s data.Series
	start, scale := data.Day(1960+r.IntN(50), 1+r.IntN(12), 1).In(pick(r, data.Annual, data.Quarterly, data.Monthly, data.Daily)), pick(r, 1e2, 1e5, 1e8)
	for i := range 14 + r.IntN(20) {
		v := math.Round(scale*r.NormFloat64()) / 100
		if r.IntN(8) == 0 {
			v = math.NaN()
		}
		s.Periods, s.Values = append(s.Periods, start.Add(i)), append(s.Values, v)
	}
	return s
}

func randomDates(r *rand.Rand, periods []data.Period) []string {
	layouts := []string{"", "2006-01-02", "02/01/2006", "1/2/2006", "2 Jan 2006", "20060102", "02.01.2006 15:04"}
	if f := periods[0].Frequency(); f == data.Monthly || f == data.Quarterly {
		layouts = append(layouts, "2006.01", "200601", "01/2006", "Jan-06", "January 2006")
	}
	layout := pick(r, layouts...)
	dates := make([]string, len(periods))
	for i, p := range periods {
		if dates[i] = p.String(); layout != "" {
			dates[i] = p.Start().Format(layout)
		}
	}
	return dates
}

func writeNumber(v float64, mark, thousands, missing string) string {
	if math.IsNaN(v) {
		return missing
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', 2, 64), ".")
	for i := len(whole) - 3; i > strings.Count(whole, "-"); i -= 3 {
		whole = whole[:i] + thousands + whole[i:]
	}
	return whole + mark + fraction
}

func saveRandomly(r *rand.Rand, s data.Series) ([]byte, error) {
	dates, marks := randomDates(r, s.Periods), pick(r, [2]string{".", ""}, [2]string{",", ""}, [2]string{".", ","}, [2]string{",", "."}, [2]string{",", " "})
	values, missing := make([]string, s.Len()), pick(r, "", ".", "-", "NA", "...")
	for i, v := range s.Values {
		values[i] = writeNumber(v, marks[0], marks[1], missing)
	}
	if r.IntN(2) == 0 {
		slices.Reverse(dates)
		slices.Reverse(values)
	}
	rows := [][]string{append([]string{pick(r, "Período", "DATE", "")}, dates...), append([]string{"Preço"}, values...)}
	if r.IntN(4) > 0 {
		across := rows
		rows = nil
		for i := range across[0] {
			rows = append(rows, []string{across[0][i], across[1][i]})
		}
	}
	separator, quoteAll := pick(r, ",", ";", "\t"), r.IntN(3) == 0
	end := pick(r, "", separator) + pick(r, "\n", "\r\n", "\r")
	text := pick(r, "", "Um título"+end, "Série"+end+end)
	for _, row := range rows {
		for j, cell := range row {
			if quoteAll || strings.Contains(cell, separator) {
				row[j] = `"` + cell + `"`
			}
		}
		text += strings.Join(row, separator) + end
	}
	text += pick(r, "", end, "Fonte"+separator+"IBGE")
	return pick[encoding.Encoding](r, unicode.UTF8, unicode.UTF8BOM, charmap.ISO8859_1,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)).NewEncoder().Bytes([]byte(text))
}

func TestAnyWayOfSavingGivesTheSameSeries(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		want := randomSeries(r)
		content, err := saveRandomly(r, want)
		if err != nil {
			t.Fatal(err)
		}
		got, err := readBytes(content, Options{})
		if err != nil || !slices.Equal(got.Periods, want.Periods) || !slices.EqualFunc(got.Values, want.Values, sameValue) {
			t.Fatalf("%q\ngot %v, %v\nwant %v", textfile.Decode(content), got, err, want)
		}
	}
}

func TestFileOverTheLimit(t *testing.T) {
	path := writeFile(t, t.TempDir(), "big.csv", nil)
	if err := os.Truncate(path, spreadsheet.MaxBytes+1); err != nil {
		t.Fatal(err)
	}
	_, err := ReadSeries(path, Options{})
	checkMessage(t, err, "larger than the limit of 256 MB")
}

func FuzzRead(f *testing.F) {
	for _, e := range slices.Concat(layoutsRead, layoutsRefused, observablesRead) {
		f.Add(e.content(), e.options.Column)
	}
	f.Fuzz(func(t *testing.T, content []byte, column string) {
		for _, columns := range [][]string{nil, {"y", "pi"}} {
			if table, err := parseTable("f", content, columns, Options{}); err == nil && table.Len() == 0 {
				t.Error("an empty table")
			}
		}
		s, err := readBytes(content, Options{Column: column})
		if err != nil {
			return
		}
		if s.Len() == 0 || len(s.Values) != s.Len() {
			t.Fatalf("%d periods and %d values", s.Len(), len(s.Values))
		}
		for i, p := range s.Periods {
			if p.Frequency() != s.Frequency() || p.IsZero() || (i > 0 && p.Sub(s.Periods[i-1]) <= 0) || math.IsInf(s.Values[i], 0) {
				t.Fatalf("row %d of %v", i, s)
			}
		}
	})
}

func BenchmarkReadSeries(b *testing.B) {
	for _, form := range []struct{ name, head, date, row, tail string }{
		{"plain", "date,value\n", "2006-01-02", "%s,%d.%02d\n", ""},
		{"SGS", "data;valor\r\n", "02/01/2006", "\"%s\";\"1.%03d,%02d\"\r\n", ""},
		{"JSON", "[", "02/01/2006", `{"data":"%s","valor":"%d.%02d"},`, "{}]"},
	} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", form.name, rows), func(b *testing.B) {
				content := bytes.NewBufferString(form.head)
				for i := range rows {
					fmt.Fprintf(content, form.row, data.Day(1900, 1, 1+i).Start().Format(form.date), i%997, i%89)
				}
				content.WriteString(form.tail)
				b.ReportAllocs()
				for b.Loop() {
					if s, err := readBytes(content.Bytes(), Options{}); err != nil || s.Len() != rows {
						b.Fatal(s.Len(), err)
					}
				}
			})
		}
	}
}
