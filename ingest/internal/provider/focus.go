package provider

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

// A focusEntity is one of the survey's tables, and the years in which it holds forecasts of the Selic.
type focusEntity struct {
	name, horizon, filter string
	years                 Years
}

var focusEntities = []focusEntity{
	{"ExpectativaMercadoMensais", "DataReferencia", "Indicador eq 'Selic' and ", Years{2001, 2005}},
	{"ExpectativasMercadoSelic", "Reuniao", "", Years{First: 2004}},
}

func (s *session) focus(ctx context.Context) (data.Series, error) {
	list, err := byYears(s, func(first int, last data.Period) (all []timeseries.Forecast, err error) {
		// Year by year, since a wider query hangs.
		for _, entity := range focusEntities {
			for year := max(first, entity.years.First); year <= last.Start().Year() && entity.years.Covers(Years{year, year}); year++ {
				list, err := get(ctx, s, entity.path(year, s.query.Median), s.query.readFocus)
				if err != nil {
					return nil, err
				}
				all = append(all, list...)
			}
		}
		return all, nil
	})
	if err != nil {
		return data.Series{}, err
	}
	survey, err := timeseries.NewSurvey(list, "")
	if err != nil {
		return data.Series{}, fault(Malformed, "%v", err)
	}
	if s.Survey = survey.Before(s.today.Add(1)); len(s.Survey) == 0 {
		return data.Series{}, fault(UnknownSeries, "Focus answers with no forecasts")
	}
	return s.Survey.Nearest(), nil
}

// path asks for the forecasts over the usual window of 30 days. The service takes no "+" for a space.
func (e focusEntity) path(year int, median bool) string {
	statistic := "Media"
	if median {
		statistic = "Mediana"
	}
	filter := fmt.Sprintf("%sbaseCalculo eq 0 and Data ge '%d-01-01' and Data le '%[2]d-12-31'", e.filter, year)
	return fmt.Sprintf("/olinda/servico/Expectativas/versao/v1/odata/%s?$format=json&$filter=%s&$select=Data,%s,%s",
		e.name, strings.ReplaceAll(filter, " ", "%20"), e.horizon, statistic)
}

func (q Query) readFocus(r response) ([]timeseries.Forecast, *Error) {
	type item struct {
		Data, DataReferencia, Reuniao string
		Media, Mediana                *float64
	}
	items, e := readOData[item](r)
	if e != nil {
		return nil, e
	}
	var check rows
	list := make([]timeseries.Forecast, len(items))
	for i, item := range items {
		text, value := cmp.Or(item.Reuniao, item.DataReferencia), item.Media
		if q.Median {
			value = item.Mediana
		}
		horizon, ok := timeseries.ParseHorizon(text)
		if !ok {
			check.fail("%s is neither a month nor a meeting", text)
		}
		list[i] = timeseries.Forecast{Day: check.day(time.DateOnly, item.Data), Horizon: horizon, Value: orMissing(value)}
	}
	return list, check.fault
}
