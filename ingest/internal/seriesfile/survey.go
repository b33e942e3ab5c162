package seriesfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

// ErrOtherStatistic marks a file of the Focus survey that has only means where medians are wanted, or the reverse.
var ErrOtherStatistic = errors.New("it holds another statistic")

// ReadSurvey reads the forecasts of an indicator, named in lower case, from a file with the columns of
// the Focus survey: Data, DataReferencia or Reuniao, and the statistic that o.Column names.
func ReadSurvey(path, indicator string, o Options) ([]timeseries.Forecast, error) {
	o.Frequency = data.Daily
	return read(path, o, func(content []byte, o Options) ([]timeseries.Forecast, error) {
		return firstSheet(content, o, func(v view) ([]timeseries.Forecast, error) { return forecastsOf(v, indicator, o) })
	})
}

func forecastsOf(v view, indicator string, o Options) ([]timeseries.Forecast, error) {
	tables, err := datedTables(v, nil, o)
	if err != nil {
		return nil, err
	}
	t := tables[0]
	horizons, statistic := t.headed("datareferencia", "reuniao"), t.headed(fold(o.Column))
	switch {
	case horizons == nil:
		return nil, absentError{errors.New("there is no column DataReferencia or Reuniao to say what each forecast is for")}
	case statistic == nil && t.headed("media", "mediana") != nil:
		return nil, fmt.Errorf("there is no column %s: %w", o.Column, ErrOtherStatistic)
	case statistic == nil:
		return nil, absentError{fmt.Errorf("there is no column %s", o.Column)}
	}
	values, err := (&candidate{table: t, column: statistic}).values(o)
	if err != nil {
		return nil, err
	}
	indicators, bases := t.headed("indicador"), t.headed("basecalculo")
	var list []timeseries.Forecast
	for i, r := range t.rows {
		if indicators != nil {
			switch text := t.text(r, indicators.index); {
			case fold(text) == indicator:
			case text == "" || strings.Contains(fold(text), indicator):
				return nil, t.errorf(r, indicators.index, "the Indicador %.60q is neither %s nor plainly another", text, indicator)
			default:
				continue
			}
		}
		if bases != nil {
			if base, _ := parseNumber(t.at(r, bases.index), '.'); base != 0 { // the five-day window, not the usual thirty
				continue
			}
		}
		horizon, ok := parseHorizon(t.text(r, horizons.index))
		if !ok {
			return nil, t.errorf(r, horizons.index, "%.60q is neither a month such as 10/2002 nor a meeting such as R1/2006", t.text(r, horizons.index))
		}
		list = append(list, timeseries.Forecast{Day: t.periods[i], Horizon: horizon, Value: values[i]})
	}
	if list == nil {
		return nil, fmt.Errorf("no row has the Indicador %s and the baseCalculo 0", indicator)
	}
	return list, nil
}

// headed returns the first column with a heading that, folded and without spaces, is one of the names, or nil.
func (t *table) headed(names ...string) *column {
	for _, c := range t.columns {
		if slices.ContainsFunc(c.headings, func(h string) bool { return slices.Contains(names, strings.ReplaceAll(fold(h), " ", "")) }) {
			return c
		}
	}
	return nil
}

// parseHorizon also reads what a spreadsheet makes of 10/2002: out/02, or the month's first day.
func parseHorizon(text string) (timeseries.Horizon, bool) {
	if h, ok := timeseries.ParseHorizon(text); ok {
		return h, true
	}
	s := parseStamp(text)
	h := timeseries.Horizon{Year: int(s.year), Month: int(max(s.a, s.b))}
	if s.shortYear {
		h.Year += 2000
	}
	return h, s.form == monthForm || s.form == partForm || s.form == dayForm && s.b == 1 || s.form == eitherDayForm && min(s.a, s.b) == 1
}
