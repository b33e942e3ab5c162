package provider

import (
	"fmt"
	"math"
	"net/http"
	"regexp"
	"strings"

	"github.com/lastro/lastro/data"
)

// sidraFrequencies are by the label of the period's column. A rolling quarter is dated by its last month.
var sidraFrequencies = map[string]data.Frequency{
	"Ano (Código)":             data.Annual,
	"Trimestre (Código)":       data.Quarterly,
	"Mês (Código)":             data.Monthly,
	"Trimestre Móvel (Código)": data.Monthly,
}

// sidraMissing matches the marks for withheld, not applicable, not available and a range of values.
var sidraMissing = regexp.MustCompile(`^(\.\.\.?|[A-Z])$`)

// readSIDRA reads SIDRA's form of a table, which is also the flat view of the aggregates.
func readSIDRA(r response) ([]row, *Error) {
	// One national series has far fewer values than the cap, so splitting the request would not mend it.
	if r.status == http.StatusBadRequest && r.mentions("excedeu o limite") {
		return nil, fault(Refused, "the query holds more values than IBGE gives at once; %s", narrowIBGE)
	}
	var items []map[string]string // The keys depend on the table; the first item labels them.
	if e := decode(r, &items); e != nil {
		return nil, e
	}
	if len(items) < 2 {
		return nil, fault(UnknownSeries, "IBGE answers with no values")
	}
	key, frequency := sidraPeriodColumn(items[0])
	if key == "" || items[0]["V"] == "" {
		return nil, fault(Malformed, "no column of values by month, quarter or year")
	}
	var out rows
	seen := map[string]bool{}
	for _, item := range items[1:] {
		if seen[item[key]] {
			return nil, fault(Refused, "the query holds several series; %s", narrowIBGE)
		}
		seen[item[key]] = true
		out.add(out.sidraPeriod(item[key], frequency), out.sidraValue(item["V"]))
	}
	return out.list, out.fault
}

func sidraPeriodColumn(labels map[string]string) (string, data.Frequency) {
	for dimension := 1; dimension <= 9; dimension++ {
		key := fmt.Sprintf("D%dC", dimension)
		if f, found := sidraFrequencies[labels[key]]; found {
			return key, f
		}
	}
	return "", data.Undated
}

func (r *rows) sidraPeriod(code string, f data.Frequency) data.Period {
	text := code
	switch {
	case len(code) == 6 && f == data.Monthly:
		text = code[:4] + "-" + code[4:]
	case len(code) == 6 && f == data.Quarterly:
		text = code[:4] + "Q" + strings.TrimPrefix(code[4:], "0")
	}
	period, err := data.ParsePeriod(text)
	if err != nil || period.Frequency() != f {
		r.fail("%s is not a period", code)
	}
	return period
}

func (r *rows) sidraValue(text string) float64 {
	switch {
	case text == "-": // an exact zero
		return 0
	case sidraMissing.MatchString(text):
		return math.NaN()
	}
	return r.number(text)
}
