package provider

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/lastro/lastro/data"
)

const (
	fredAPI = "https://api.stlouisfed.org"
	// fredMostRows is far above any real series, and bounds the paging if the count is wrong.
	fredMostRows = 1_000_000
	// Without a key FRED either answers at once or stalls for good.
	keylessTimeout  = 10 * time.Second
	keylessAttempts = 2
)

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
func (s *session) fredGraph(ctx context.Context) ([]row, error) {
	s.timeout, s.attempts = min(s.timeout, keylessTimeout), min(s.attempts, keylessAttempts)
	list, err := get(ctx, s, "/graph/fredgraph.csv?id="+s.query.ID, func(r response) ([]row, *Error) { return readFREDGraph(r, s.query.ID) })
	if e := asError(err); e != nil && e.Fault != UnknownSeries && e.Fault != TooLarge {
		e.Detail += "; FRED serves programs reliably only with a key: set FRED_API_KEY, which is free"
	}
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
	if !r.endsLine() || !strings.Contains(lines[len(lines)-1], ",") {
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
	s.home = fredAPI
	query := url.Values{"series_id": {s.query.ID}, "api_key": {s.settings.FREDKey}, "file_type": {"json"}}
	if past := s.query.Past.String(); past != "" {
		query.Set("realtime_start", past)
		query.Set("realtime_end", past)
	}
	var all []row
	for {
		query.Set("offset", strconv.Itoa(len(all)))
		page, err := get(ctx, s, "/fred/series/observations?"+query.Encode(), readFREDPage)
		if err != nil {
			return nil, err
		}
		switch all = append(all, page.list...); {
		case len(all) >= page.total:
			return all, nil
		case page.total > fredMostRows:
			return nil, fault(TooLarge, "FRED counts %d observations", page.total)
		case len(page.list) == 0:
			return nil, fault(CutOff, "FRED gave %d of %d observations", len(all), page.total)
		}
	}
}

type fredPage struct {
	rows
	total int
}

func readFREDPage(r response) (page fredPage, e *Error) {
	var reply struct {
		Count        int
		Observations []struct{ Date, Value string }
		Message      string `json:"error_message"`
	}
	// Status 400 stands both for an unknown series and for a bad key.
	if r.status == http.StatusBadRequest && json.Unmarshal(r.text(), &reply) == nil {
		if strings.Contains(reply.Message, "api_key") {
			return page, fault(Refused, "FRED does not accept FRED_API_KEY; mend it, or unset it to download without a key")
		}
		if strings.Contains(reply.Message, "does not exist") {
			return page, fault(UnknownSeries, "FRED says %s", excerpt(reply.Message))
		}
	}
	if e := decode(r, &reply); e != nil {
		return page, e
	}
	if reply.Observations == nil {
		return page, r.notData()
	}
	page.total = reply.Count
	for _, o := range reply.Observations {
		page.add(page.day(time.DateOnly, o.Date), page.number(o.Value))
	}
	return page, page.fault
}
