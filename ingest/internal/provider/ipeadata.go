package provider

import (
	"context"

	"github.com/lastro/lastro/data"
)

func (s *session) ipeadata(ctx context.Context) (data.Series, error) {
	list, err := get(ctx, s, "/api/odata4/ValoresSerie(SERCODIGO='"+s.query.ID+"')", readIPEAData)
	if err != nil {
		return data.Series{}, err
	}
	return s.series(list, frequencyOfDays(list))
}

func readIPEAData(r response) ([]row, *Error) {
	type item struct {
		Date  string   `json:"VALDATA"`
		Value *float64 `json:"VALVALOR"`
		Level string   `json:"NIVNOME"`
	}
	items, e := readOData[item](r)
	if e != nil {
		return nil, e
	}
	if len(items) == 0 {
		return nil, fault(UnknownSeries, "IPEADATA answers with an empty list, as it does for an unknown code")
	}
	var national rows
	for _, item := range items {
		if item.Level == "" || item.Level == "Brasil" {
			national.add(national.dayOfTime(item.Date), orMissing(item.Value))
		}
	}
	if len(national.list) == 0 {
		return nil, fault(Refused, "the series is regional and has no values for Brazil")
	}
	return national.list, national.fault
}
