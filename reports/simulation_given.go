package reports

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
)

// maxRepeat keeps a mistyped count from filling the memory.
const maxRepeat = 1 << 20

// parseGiven reads texts of the form NAME=VALUE,VALUE,... An empty value leaves its period free, VALUE:N
// stands for N periods, and "last" for the newest observation of NAME in the sample, which may be nil.
func parseGiven(texts []string, sample *data.Table) ([]analysis.Given, error) {
	var all []analysis.Given
	for _, text := range texts {
		name, list, _ := strings.Cut(text, "=")
		given := analysis.Given{Name: strings.TrimSpace(name)}
		for item := range strings.SplitSeq(list, ",") {
			values, err := parseItem(item, given.Name, sample)
			if err != nil {
				return nil, badinput.Errorf("in %q: %w", text, err)
			}
			if given.Values = append(given.Values, values...); len(given.Values) > maxRepeat {
				return nil, badinput.Errorf("%s has more than %d values", given.Name, maxRepeat)
			}
		}
		if !slices.ContainsFunc(given.Values, isNumber) {
			return nil, badinput.Errorf("%q gives no value; write NAME=VALUE,VALUE,...", text)
		}
		all = append(all, given)
	}
	return all, nil
}

// describeGiven says how given values were understood, which shows up a decimal comma.
func describeGiven(g analysis.Given) string {
	const most = 8
	var parts []string
	for first, end := 0, 0; first < len(g.Values) && len(parts) <= most; first = end {
		v := g.Values[first]
		for end = first + 1; end < len(g.Values) && g.Values[end] == v; end++ {
		}
		switch {
		case !isNumber(v):
		case len(parts) == most:
			parts = append(parts, "...")
		case end-first == 1:
			parts = append(parts, fmt.Sprintf("%.6g in period %d", v, end))
		default:
			parts = append(parts, fmt.Sprintf("%.6g in periods %d to %d", v, first+1, end))
		}
	}
	return g.Name + " is " + strings.Join(parts, ", ")
}

func parseItem(item, name string, sample *data.Table) ([]float64, error) {
	text, times, repeated := strings.Cut(item, ":")
	n := 1
	if repeated {
		var err error
		if n, err = strconv.Atoi(strings.TrimSpace(times)); err != nil || n < 1 || n > maxRepeat {
			return nil, badinput.Errorf("%q is not a number of periods", times)
		}
	}
	value, err := parseValue(strings.TrimSpace(text), name, sample)
	return slices.Repeat([]float64{value}, n), err
}

func parseValue(text, name string, sample *data.Table) (float64, error) {
	switch text {
	case "":
		return math.NaN(), nil
	case "last":
		var column []float64
		if sample != nil {
			column, _ = sample.Column(name)
		}
		for _, v := range slices.Backward(column) {
			if isNumber(v) {
				return v, nil
			}
		}
		return 0, badinput.Errorf("%s is not observed, so it has no last value", name)
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !isNumber(v) {
		return 0, badinput.Errorf("%q is not a finite number", text)
	}
	return v, nil
}

func isNumber(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
