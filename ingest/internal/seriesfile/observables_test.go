package seriesfile

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/matfile"
)

func writeFile(tb testing.TB, dir, name string, content []byte) string {
	tb.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func checkTable(t *testing.T, path string, columns []string, o Options, want string) {
	t.Helper()
	table, err := ReadTable(path, columns, o)
	if err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	if err := table.WriteCSV(&b); err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(strings.Fields(b.String()), "|"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

const (
	dated   = "date,y,pi|1999Q4,1.5,-2|2000Q1,,4|2000Q2,5,6.25"
	undated = "date,y,pi|1,1.5,-2|2,,4|3,5,6.25"
)

var observablesRead = []example{
	{"clean", dated, Options{}, dated},
	{"reordered, with extras", "note;PI;Y ;Date;z|a;6,25;5;2000-04-01;x|b;4;NA;2000-01-01;1|c;-2;1,5;1999-10-01;?", Options{}, dated},
	{"Dynare's own", ",y,pi|1999Q4, 1.5, -2|2000Q1, NaN, 4|2000Q2, 5, 6.25", Options{}, dated},
	{"R with dates as row names", `"y" "pi"|"1999 Q4" 1.5 -2|"2000 Q1" NA 4|"2000 Q2" 5 6.25`, Options{}, dated},
	{"time line", "time,y,pi|1999.75,1.5,-2|2000,,4|2000.25,5,6.25", Options{}, dated},
	{"across", ",1999Q4,2000Q1,2000Q2|y,1.5,,5|pi,-2,4,6.25", Options{}, dated},
	{"long", "date,name,value|1999Q4,y,1.5|1999Q4,pi,-2|2000Q1,pi,4|2000Q2,y,5|2000Q2,pi,6.25", Options{}, dated},
	{"two heading rows and units", "date,real,nominal|,y,pi|,%,%|1999Q4,1.5,-2|2000Q1,,4|2000Q2,5,6.25", Options{}, dated},
	{"no dates", "y,pi|1.5,-2|nan,4||5,6.25|", Options{}, undated},
	{"no dates, title and total", "My data|,y,pi|,%,%|,1.5,-2|,,4|,5,6.25|Total,6.5,8.25|Source: me", Options{}, undated},
	{"pandas index", ",y,pi|0,1.5,-2|1,,4|,,|2,5,6.25", Options{}, undated},
	{"R row names", `"y","pi"|"1",1.5,-2|"2",NA,4|"3",5,6.25`, Options{}, undated},
	{"Dynare without dates", ",y,pi|1Y,1.5,-2|2Y,NaN,4|3Y,5,6.25", Options{}, undated},
	{"periods counting down", "period,y,pi|3,5,6.25|2,,4|1,1.5,-2", Options{}, undated},
	{"trading days", "date,y,pi|2020-01-16,1.5,-2|2020-01-17,,4|2020-01-20,5,6.25", Options{}, "date,y,pi|2020-01-16,1.5,-2|2020-01-17,,4|2020-01-20,5,6.25"},
	{"values like years", "y,pi|2001,1|2002,2|2003,3", Options{}, "date,y,pi|1,2001,1|2,2002,2|3,2003,3"},
	{"rows like years", "y,pi|2001,2002|45001,45003", Options{}, "date,y,pi|1,2001,2002|2,45001,45003"},
	{"JSON", `{"y":[1.5,null,5],"pi":[-2,4,6.25]}`, Options{}, undated},
	{"a block", "y,pi,y,pi|0,0,1.5,-2|0,0,,4|0,0,5,6.25|0,0,0,0", Options{Cells: "C1:D4"}, undated},
}

func TestObservables(t *testing.T) {
	for _, e := range observablesRead {
		t.Run(e.name, func(t *testing.T) {
			checkTable(t, writeFile(t, t.TempDir(), "f.csv", e.content()), []string{"y", "pi"}, e.options, e.want)
		})
	}
}

func TestAllColumnsAndLetterCase(t *testing.T) {
	dir := t.TempDir()
	checkTable(t, writeFile(t, dir, "a.csv", []byte(",note,y,mc\n0,a,1,2.5\n1,b,3,4\n")), nil, Options{}, "date,y,mc|1,1,2.5|2,3,4")
	checkTable(t, writeFile(t, dir, "b.csv", []byte("Y,y\n1,2\n3,4\n")), []string{"y", "Y"}, Options{}, "date,y,Y|1,2,1|2,4,3")
	checkTable(t, writeFile(t, dir, "c.csv", []byte("y\n1,5\n2\n")), []string{"y"}, Options{}, "date,y|1,1.5|2,2")
	_, err := ReadTable(filepath.Join(dir, "c.csv"), []string{"y", "Y"}, Options{})
	checkMessage(t, err, "no column for Y")
}

func TestRefusedObservables(t *testing.T) {
	for file, want := range map[string]string{
		"date,y,pii|2000Q1,1,2":                    `no column for pi...did you mean "pii"`,
		"date,y,pi,y|2000Q1,1,2,3":                 `2 columns are named "y"`,
		"date,y,pi|2000Q1,1,2|2000Q3,1,2":          "add a row for 2000Q2",
		"date,y,pi|2000Q1,1,2|2000Q1,1,3":          "line 3...two values",
		"date,y,pi|2000W02,1,2|2000W01,1,3":        `line 2: "2000W02" is not a date`,
		"date,id,y,pi|2000Q1,a,1,2|2000Q1,b,3,4":   `"y" is 2 series, for "a", "b"`,
		"y,pi|1,2|,|3,4":                           "line 3...write NaN",
		"y,pi|-,-|1,2":                             "line 2...dashes",
		"y,pi|#DIV/0!,2|3,4":                       `line 2..."#DIV/0!"`,
		"y,pi|1,2|3|5,6":                           "line 3...1 fields",
		"y,pi|1,5,2,5|3,5,4,5":                     "line 2...more values",
		"y,pi":                                     "no rows",
		"1,2|3,4":                                  "row of names",
		"date;y;pi|2000Q1;1.234;2|2000Q2;2.345;3|": "--decimal",
	} {
		t.Run(file, func(t *testing.T) {
			_, err := ReadTable(writeFile(t, t.TempDir(), "f.csv", example{file: file}.content()), []string{"y", "pi"}, Options{})
			checkMessage(t, err, "f.csv..."+want)
		})
	}
}

func TestMATLABFiles(t *testing.T) {
	var b bytes.Buffer
	w := matfile.NewWriter(&b)
	err := errors.Join(w.Doubles("y", []int{3}, []float64{1.5, math.NaN(), 5}), w.Doubles("pi", []int{1, 3}, []float64{-2, 4, 6.25}),
		w.Doubles("short", []int{2}, []float64{1, 2}), w.Doubles("grid", []int{2, 2}, []float64{1, 2, 3, 4}), w.String("INIT__", "1999Q4"), w.Flush())
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	path := writeFile(t, dir, "saved.mat", b.Bytes())
	checkTable(t, filepath.Join(dir, "saved"), nil, Options{}, dated)
	checkTable(t, writeFile(t, dir, "a.m", []byte("d = [1.5 -2\nNaN 4\n5 6.25];\ny = d(:,1); pi = d(:,2);")), []string{"y", "pi"}, Options{}, undated)
	checkTable(t, writeFile(t, dir, "b.m", []byte("load saved\ny = 2*y;")), []string{"y"}, Options{}, "date,y|1999Q4,3|2000Q1,|2000Q2,10")
	if s, err := ReadSeries(path, Options{Column: "pi"}); err != nil || printed(t, s) != "1999Q4,-2|2000Q1,4|2000Q2,6.25" {
		t.Errorf("got %v, %v", s, err)
	}
	for name, want := range map[string]string{"short": "has 2 rows", "grid": "must be a vector", "INIT__": "not an array", "r": "no variable for r"} {
		_, err := ReadTable(path, []string{"y", name}, Options{})
		checkMessage(t, err, want)
	}
	writeFile(t, dir, "saved.csv", []byte(dated))
	_, err = ReadTable(filepath.Join(dir, "saved"), nil, Options{})
	checkMessage(t, err, "saved.mat...saved.csv...write the extension")
}

func TestOwnArrowTable(t *testing.T) {
	table, err := data.NewTable(data.Quarter(1999, 4), []string{"y", "pi"}, [][]float64{{1.5, math.NaN(), 5}, {-2, 4, 6.25}})
	if err != nil {
		t.Fatal(err)
	}
	var b bytes.Buffer
	if err := table.WriteIPC(&b); err != nil {
		t.Fatal(err)
	}
	checkTable(t, writeFile(t, t.TempDir(), "o.arrow", b.Bytes()), nil, Options{}, dated)
}
