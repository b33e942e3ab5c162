package provider

import (
	"bytes"
	"context"
	"encoding/csv"
	"net/http"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
)

func (s *session) ecb(ctx context.Context) (data.Series, error) {
	flow, key, _ := strings.Cut(s.query.ID, ".")
	list, err := get(ctx, s, "/service/data/"+flow+"/"+key+"?format=csvdata", readECB)
	if err != nil {
		return data.Series{}, err
	}
	return s.series(list, list[0].period.Frequency())
}

func readECB(r response) ([]row, *Error) {
	if r.status == http.StatusNotFound {
		return nil, fault(UnknownSeries, "the ECB answers with status 404")
	}
	if e := r.commonFault(); e != nil {
		return nil, e
	}
	reader := csv.NewReader(bytes.NewReader(r.text()))
	header, _ := reader.Read() // Without one, the columns are not found.
	date, value := slices.Index(header, "TIME_PERIOD"), slices.Index(header, "OBS_VALUE")
	if date < 0 || value < 0 {
		return nil, r.notData()
	}
	records, err := reader.ReadAll()
	if err != nil || !r.endsLine() {
		return nil, fault(CutOff, "the CSV stops within a line")
	}
	if len(records) == 0 {
		return nil, fault(UnknownSeries, "the ECB answers with no values")
	}
	var out rows
	for _, record := range records {
		period, err := data.ParsePeriod(record[date])
		if err != nil || period.Frequency() == data.Undated || len(out.list) > 0 && period.Frequency() != out.list[0].period.Frequency() {
			out.fail("%s is not a day, month, quarter or year like the others", record[date])
		}
		if record[value] == "NaN" {
			record[value] = ""
		}
		out.add(period, out.number(record[value]))
	}
	return out.list, out.fault
}
