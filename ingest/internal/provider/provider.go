// Package provider downloads series from BCB's SGS, IPEADATA, IBGE's SIDRA and FRED.
// A reply is accepted only in its provider's exact format; anything else is a named Fault.
package provider

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/time/rate"

	"github.com/lastro/lastro/data"
)

// A Name is one of the providers, as pipeline.toml spells it.
type Name = string

// The providers.
const (
	BCB      Name = "bcb"
	IPEAData Name = "ipeadata"
	IBGE     Name = "ibge"
	FRED     Name = "fred"
)

type service struct {
	id        *regexp.Regexp // also keeps an id from altering a URL or a path
	exampleID string
	url       string
	perSecond float64
	fetch     func(*session, context.Context) (data.Series, error)
}

var code = regexp.MustCompile(`^\w[\w.-]{0,99}$`)

var services = map[Name]service{
	BCB:      {regexp.MustCompile(`^\d{1,9}$`), "433", "https://api.bcb.gov.br", 1, (*session).sgs},
	IPEAData: {code, "JPM366_EMBI366", "http://www.ipeadata.gov.br", 2, (*session).ipeadata},
	IBGE:     {regexp.MustCompile(`^\d{1,9}(-\d{1,9})?$`), "6613-90707", "https://apisidra.ibge.gov.br", 2, (*session).sidra},
	// FRED allows two a second, and requests sent at exactly that pace can arrive closer together.
	FRED: {code, "GDPC1", "https://fred.stlouisfed.org", 1.5, (*session).fred},
}

const fredAPI = "https://api.stlouisfed.org"

// A Query names one series.
type Query struct {
	Provider Name
	ID       string
	// Variable and Classification are SIDRA's.
	Variable, Classification int
	// Daily says that the series is known to be, which saves SGS a refusal.
	Daily bool
	// Past, if set, asks FRED's API for the series as it stood on that day.
	Past data.Period
}

// Validate reports an unknown provider or an id that is not of its form.
func (q Query) Validate() error {
	s, known := services[q.Provider]
	switch {
	case !known:
		return fmt.Errorf("%q is not a provider", q.Provider)
	case !s.id.MatchString(q.ID):
		return fmt.Errorf("source %q needs an id such as %q, not %q", q.Provider, s.exampleID, q.ID)
	case q.Provider != IBGE && (q.Variable != 0 || q.Classification != 0):
		return errors.New(`variable and classification are only for source "ibge"`)
	case q.Variable < 0 || q.Classification < 0:
		return errors.New("variable and classification cannot be negative")
	}
	return nil
}

// Key returns a relative, slash-separated path that differs for queries of different data.
func (q Query) Key() string {
	key := string(q.Provider) + "/" + q.ID
	if q.Variable != 0 {
		key += fmt.Sprintf("-v%d", q.Variable)
	}
	if q.Classification != 0 {
		key += fmt.Sprintf("-c%d", q.Classification)
	}
	if !q.Past.IsZero() {
		key += "@" + q.Past.String()
	}
	return key
}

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
	Endpoints map[Name]Endpoint
	Log       logrus.FieldLogger
}

// A Client is safe for concurrent use. All its requests to one provider share one rate limiter.
type Client struct {
	settings Settings
	http     *http.Client
	hosts    map[Name]*host
}

// New returns a client that honours the proxy variables as they are now.
func New(s Settings) *Client {
	c := &Client{settings: s, http: newHTTPClient(), hosts: map[Name]*host{}}
	for name, service := range services {
		e := s.Endpoints[name]
		if name == FRED && s.FREDKey != "" {
			service.url = fredAPI
		}
		if e.URL == "" {
			e.URL = service.url
		}
		if e.PerSecond == 0 {
			e.PerSecond = service.perSecond
		}
		c.hosts[name] = &host{url: e.URL, limiter: rate.NewLimiter(rate.Limit(e.PerSecond), 1)}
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
	Replies []Reply
}

// Fetch downloads a whole series, leaving out periods that start after today.
// A failure at the provider is an *Error. No error, reply or log line holds the FRED key.
func (c *Client) Fetch(ctx context.Context, q Query, today data.Period) (*Download, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	s := &session{Client: c, query: q, today: today}
	series, err := services[q.Provider].fetch(s, ctx)
	if err != nil {
		return nil, err
	}
	series.Name = q.ID
	return &Download{series, s.replies}, nil
}

// A session is one Fetch.
type session struct {
	*Client
	query   Query
	today   data.Period
	replies []Reply
}
