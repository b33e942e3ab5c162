package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Path i is constant at i, so the band's limits are those shares of the number of paths.
func TestFanThinsEvenly(t *testing.T) {
	const n = 10001
	f := newPathFan(pathFile{Model: &model.Model{Variables: []model.Symbol{{Name: "x"}}, Declared: 1}, Paths: n,
		history: must(data.NewTable(data.Quarter(2019, 4), []string{"x"}, [][]float64{{1}}))})
	for i := range n {
		f.add(i, simulatedPath{Variables: mat.NewDense(1, 1, []float64{float64(i)})})
	}
	band := f.figure().Panels[0].Layers[0].(chart.Band)
	if len(f.kept) > fanPaths || math.Abs(band.Low[0]-500) > 10 || math.Abs(band.High[0]-9500) > 10 || band.X[0] != 2020 {
		t.Errorf("kept %d paths, and got %+v", len(f.kept), band)
	}
}

func TestParseGiven(t *testing.T) {
	sample := must(data.NewTable(data.Index(1), []string{"i"}, [][]float64{{1, 2.5, math.NaN()}}))
	got := must(parseGiven([]string{"i=last:2, 3", "e = :2,-1e-2,,4"}, sample))
	if text, want := fmt.Sprint(got), "[{i [2.5 2.5 3]} {e [NaN NaN -0.01 NaN 4]}]"; text != want {
		t.Errorf("got %s, want %s", text, want)
	}
	long := "i=" + strings.Join(slices.Repeat([]string{"1:1000000"}, 1000), ",")
	for _, text := range []string{"i", "i=", "i=,,", "i=abc", "i=NaN", "i=Inf", "i=1:0", "i=1:x", "i=1:99999999999", "e=last", long} {
		if _, err := parseGiven([]string{text}, sample); !badinput.Is(err) {
			t.Errorf("%.20s: got %v, want bad input", text, err)
		}
	}
}

func TestDescribe(t *testing.T) {
	for text, want := range map[string]string{
		"i=0,25":       "i is 0 in period 1, 25 in period 2",
		"i=:2,0.25:4,": "i is 0.25 in periods 3 to 6",
	} {
		if got := describeGiven(must(parseGiven([]string{text}, nil))[0]); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
