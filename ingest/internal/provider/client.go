// Package provider downloads series from BCB (SGS, the Copom and Focus), IPEADATA, IBGE, FRED and the ECB.
// A reply is accepted only in its provider's exact format; anything else is a named Fault.
package provider

import (
	"cmp"
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/time/rate"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

// An Endpoint overrides where a provider answers and how fast it is asked. Zero fields do not.
type Endpoint struct {
	URL       string
	PerSecond float64
}

// Settings govern a Client.
type Settings struct {
	Timeout   time.Duration // for one request
	Backoff   time.Duration // before the second attempt; it doubles after each
	Attempts  int
	MaxReply  int64 // bytes
	FREDKey   string
	IBGE      Protocol
	Endpoints map[Name]Endpoint
	Log       logrus.FieldLogger
}

// A Client serves one run, and is safe for concurrent use. All its requests to one provider share
// one rate limiter, and it never asks twice for a reply that it has accepted.
type Client struct {
	settings Settings
	http     *http.Client
	hosts    map[Name]*host
	noSIDRA  atomic.Bool // IBGE's mirror has turned out to speak only aggregates

	mu       sync.Mutex
	accepted map[string]response // by address
}

// New returns a client that honours the proxy variables as they are now.
func New(s Settings) *Client {
	c := &Client{settings: s, http: newHTTPClient(), hosts: map[Name]*host{}, accepted: map[string]response{}}
	for name, service := range services {
		pace := cmp.Or(s.Endpoints[name].PerSecond, service.perSecond)
		c.hosts[name] = &host{limiter: rate.NewLimiter(rate.Limit(pace), 1)}
	}
	return c
}

// A Reply is one accepted answer as it came, but for secrets.
type Reply struct {
	URL  string
	Body []byte
}

// A Download is a series and the replies that it was read from.
type Download struct {
	Series  data.Series
	Survey  timeseries.Survey // of Focus, whose Series has the nearest forecasts
	Years   Years             // that were asked for; Last is open if they ran to the day of the download
	Replies []Reply
}

// Fetch downloads a series, leaving out periods that start after today.
// A failure at the provider is an *Error. No error, reply or log line holds the FRED key.
func (c *Client) Fetch(ctx context.Context, q Query, today data.Period) (*Download, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	if q.Years.Last >= today.Start().Year() {
		q.Years.Last = 0
	}
	service := services[q.Provider]
	s := &session{Client: c, query: q, today: today, home: service.url, timeout: c.settings.Timeout, attempts: c.settings.Attempts}
	series, err := service.fetch(s, ctx)
	if err != nil {
		return nil, err
	}
	s.Series, s.Series.Name = series, q.ID
	if q.ByYears(series.Frequency()) {
		s.Years = s.query.Years
	}
	return &s.Download, nil
}

// A session is one Fetch.
type session struct {
	*Client
	Download
	query    Query
	today    data.Period
	home     string // the provider's own address, unless a mirror stands in
	timeout  time.Duration
	attempts int
	// givesUp, if set, names the faults after which the same request is not worth another attempt.
	givesUp func(*Error) bool
}

// byYears collects what read finds in the years needed. If there is nothing, it reads all years:
// a formula may name a series that lies wholly outside the sample.
func byYears[T any](s *session, read func(first int, last data.Period) ([]T, error)) ([]T, error) {
	years, last := s.query.Years, s.today
	if years.Last != 0 {
		last = data.Day(years.Last, 12, 31)
	}
	list, err := read(years.First, last)
	if err != nil || len(list) > 0 || years == (Years{}) {
		return list, err
	}
	s.query.Years, s.Replies = Years{}, nil
	return read(0, s.today)
}
