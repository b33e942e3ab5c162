package provider

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/lastro/lastro/data"
)

// fredMostRows is far above any real series, and bounds the paging if the count is wrong.
const fredMostRows = 1_000_000

func (s *session) fred(ctx context.Context) (data.Series, error) {
	download := s.fredGraph
	if s.settings.FREDKey != "" {
		download = s.fredAPI
	} else if !s.query.Past.IsZero() {
		return data.Series{}, fault(Refused, "past vintages need FRED_API_KEY")
	}
	list, err := download(ctx)
	if err != nil {
		return data.Series{}, err
	}
	return s.series(list, frequencyOfDays(list))
}

// fredGraph reads the CSV that needs no key.
func (s *session) fredGraph(ctx context.Context) (list []row, err error) {
	err = s.get(ctx, "/graph/fredgraph.csv?id="+s.query.ID, func(r response) (e *Error) {
		list, e = readFREDGraph(r, s.query.ID)
		return e
	})
	return list, err
}

func readFREDGraph(r response, id string) ([]row, *Error) {
	if r.status == http.StatusNotFound {
		return nil, fault(UnknownSeries, "FRED answers with status 404")
	}
	if e := r.commonFault(); e != nil {
		return nil, e
	}
	lines := strings.Split(strings.ReplaceAll(string(r.text()), "\r", ""), "\n")
	if !strings.EqualFold(lines[0], "observation_date,"+id) && !strings.EqualFold(lines[0], "DATE,"+id) {
		return nil, r.notData()
	}
	// A number cut short is still a number, so an unframed reply must end in a line break.
	whole := r.framed || bytes.HasSuffix(r.body, []byte("\n"))
	if !whole || !strings.Contains(lines[len(lines)-1], ",") {
		return nil, fault(CutOff, "the CSV stops within line %d", len(lines))
	}
	var out rows
	for _, line := range lines[1:] {
		date, value, _ := strings.Cut(line, ",")
		out.add(out.day(time.DateOnly, date), out.number(value))
	}
	return out.list, out.fault
}

func (s *session) fredAPI(ctx context.Context) ([]row, error) {
	query := url.Values{"series_id": {s.query.ID}, "api_key": {s.settings.FREDKey}, "file_type": {"json"}}
	if past := s.query.Past.String(); past != "" {
		query.Set("realtime_start", past)
		query.Set("realtime_end", past)
	}
	var all []row
	for {
		var page []row
		var total int
		query.Set("offset", strconv.Itoa(len(all)))
		err := s.get(ctx, "/fred/series/observations?"+query.Encode(), func(r response) (e *Error) {
			page, total, e = readFREDPage(r)
			return e
		})
		if err != nil {
			return nil, err
		}
		switch all = append(all, page...); {
		case len(all) >= total:
			return all, nil
		case total > fredMostRows:
			return nil, fault(TooLarge, "FRED counts %d observations", total)
		case len(page) == 0:
			return nil, fault(CutOff, "FRED gave %d of %d observations", len(all), total)
		}
	}
}

func readFREDPage(r response) (page []row, total int, e *Error) {
	var reply struct {
		Count        int
		Observations []struct{ Date, Value string }
		Message      string `json:"error_message"`
	}
	// Status 400 stands both for an unknown series and for a bad key.
	if r.status == http.StatusBadRequest && json.Unmarshal(r.text(), &reply) == nil {
		if strings.Contains(reply.Message, "api_key") {
			return nil, 0, fault(Refused, "FRED does not accept FRED_API_KEY; mend it, or unset it to download without a key")
		}
		if strings.Contains(reply.Message, "does not exist") {
			return nil, 0, fault(UnknownSeries, "FRED says %s", excerpt(reply.Message))
		}
	}
	if e := decode(r, &reply); e != nil {
		return nil, 0, e
	}
	if reply.Observations == nil {
		return nil, 0, r.notData()
	}
	var out rows
	for _, o := range reply.Observations {
		out.add(out.day(time.DateOnly, o.Date), out.number(o.Value))
	}
	return out.list, reply.Count, out.fault
}
