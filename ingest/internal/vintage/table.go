package vintage

import (
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

// A survey is stored with a row for each forecast. Its day is written as 20021011.
var surveyColumns = []string{"day", "year", "month", "meeting", "value"}

func tableOf(d *provider.Download) (*data.Table, error) {
	if d.Survey == nil {
		return d.Series.Table()
	}
	columns := make([][]float64, len(surveyColumns))
	for _, f := range d.Survey {
		y, m, d := f.Day.Start().Date()
		for j, v := range []float64{float64(10000*y + 100*int(m) + d), float64(f.Year), float64(f.Month), float64(f.Meeting), f.Value} {
			columns[j] = append(columns[j], v)
		}
	}
	return data.NewTable(data.Index(1), surveyColumns, columns)
}

func fromTable(t *data.Table) *Vintage {
	var v Vintage
	var columns [][]float64
	for _, name := range t.Names() {
		column, _ := t.Column(name)
		columns = append(columns, column)
	}
	if len(columns) != len(surveyColumns) {
		v.Series = timeseries.Series{Start: t.Start(), Values: columns[0]}.Present()
		v.Series.Name = t.Names()[0]
		return &v
	}
	for i := range t.Len() {
		at := func(j int) int { return int(columns[j][i]) }
		v.Survey = append(v.Survey, timeseries.Forecast{
			Day:     data.Day(at(0)/10000, at(0)/100%100, at(0)%100),
			Horizon: timeseries.Horizon{Year: at(1), Month: at(2), Meeting: at(3)},
			Value:   columns[4][i],
		})
	}
	v.Series = v.Survey.Nearest()
	return &v
}
