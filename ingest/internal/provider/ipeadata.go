package provider

import (
	"context"
	"math"
	"time"

	"github.com/lastro/lastro/data"
)

func (s *session) ipeadata(ctx context.Context) (data.Series, error) {
	var list []row
	err := s.get(ctx, "/api/odata4/ValoresSerie(SERCODIGO='"+s.query.ID+"')", func(r response) (e *Error) {
		list, e = readIPEAData(r)
		return e
	})
	if err != nil {
		return data.Series{}, err
	}
	return s.series(list, frequencyOfDays(list))
}

func readIPEAData(r response) ([]row, *Error) {
	var reply struct {
		Value []struct {
			Date  string   `json:"VALDATA"`
			Value *float64 `json:"VALVALOR"`
			Level string   `json:"NIVNOME"`
		} `json:"value"`
		NextPage string `json:"@odata.nextLink"`
	}
	switch e := decode(r, &reply); {
	case e != nil:
		return nil, e
	case reply.Value == nil:
		return nil, r.notData()
	case len(reply.Value) == 0:
		return nil, fault(UnknownSeries, "IPEADATA answers with an empty list, as it does for an unknown code")
	case reply.NextPage != "":
		return nil, fault(Malformed, "IPEADATA sent only one page of the series")
	}
	var national rows
	for _, item := range reply.Value {
		if item.Level != "" && item.Level != "Brasil" {
			continue
		}
		value := math.NaN()
		if item.Value != nil {
			value = *item.Value
		}
		// The time is midnight in Brasília, with or without summer time: only the date counts.
		national.add(national.day(time.DateOnly, item.Date[:min(len(item.Date), len(time.DateOnly))]), value)
	}
	if len(national.list) == 0 {
		return nil, fault(Refused, "the series is regional and has no values for Brazil")
	}
	return national.list, national.fault
}
