// Package providertest runs a loopback server that answers as SGS, IPEADATA, SIDRA and FRED are
// known to, faults included.
package providertest

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lastro/lastro/data"
)

// Key is the only FRED key that the server accepts.
const Key = "TESTKEY"

// A Request is one that the server has had.
type Request struct {
	Provider string
	ID       string
	URI      string
	Time     time.Time
}

type seriesKey struct {
	provider string
	id       string
}

// A Server answers for all four providers, whose paths differ.
type Server struct {
	URL string

	mu       sync.Mutex
	series   map[seriesKey]data.Series
	next     map[seriesKey][]Fault
	always   map[string]Fault
	requests []Request
}

// New starts a server for the length of the test. It points the LASTRO_*_URL variables at the
// server and clears FRED_API_KEY, so that nothing in the test can reach a real provider.
func New(tb testing.TB) *Server {
	s := &Server{series: map[seriesKey]data.Series{}, next: map[seriesKey][]Fault{}, always: map[string]Fault{}}
	server := httptest.NewUnstartedServer(s)
	// Go's client repeats a request that dies on a reused connection, which would swallow a fault.
	server.Config.SetKeepAlivesEnabled(false)
	server.Start()
	tb.Cleanup(server.Close)
	s.URL = server.URL
	for _, r := range routes {
		tb.Setenv("LASTRO_"+strings.ToUpper(r.provider)+"_URL", s.URL)
	}
	tb.Setenv("FRED_API_KEY", "")
	return s
}

// Set makes the provider serve the series under the id.
func (s *Server) Set(p string, id string, series data.Series) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.series[seriesKey{p, id}] = series
}

// FailNext has the next requests for a series meet the faults, one each. A nil Fault lets one through.
func (s *Server) FailNext(p string, id string, faults ...Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.next[seriesKey{p, id}] = faults
}

// FailAlways has every request to the provider meet the fault, until it is called with nil.
func (s *Server) FailAlways(p string, f Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.always[p] = f
}

// Requests returns the requests so far, oldest first.
func (s *Server) Requests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.requests)
}

// A route's pattern matches a path and query. The groups that match, joined by "-", are the id.
type route struct {
	provider string
	pattern  *regexp.Regexp
	answer   func(r *http.Request, id string, s data.Series) Reply
}

var routes = []route{
	{"bcb", regexp.MustCompile(`^/dados/serie/bcdata\.sgs\.(\d+)/dados\?formato=json`), sgs},
	{"ipeadata", regexp.MustCompile(`^/api/odata4/ValoresSerie\(SERCODIGO='([^']+)'\)$`), ipeadata},
	{"ibge", regexp.MustCompile(`^/values/t/(\d+)/n1/all/v/\w+/p/all(?:/c\d+/(\d+))?/d/m$`), sidra},
	{"fred", regexp.MustCompile(`^/graph/fredgraph\.csv\?id=([^&]+)$`), fredGraph},
	{"fred", regexp.MustCompile(`^/fred/series/observations\?.*series_id=([^&]+)`), fredAPI},
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for _, route := range routes {
		match := route.pattern.FindStringSubmatch(r.RequestURI)
		if match == nil {
			continue
		}
		key := seriesKey{route.provider, strings.TrimSuffix(strings.Join(match[1:], "-"), "-")}
		series, fault := s.receive(key, r)
		good := route.answer(r, key.id, series)
		if fault == nil {
			good.send(w)
		} else {
			fault(w, r, good)
		}
		return
	}
	http.NotFound(w, r)
}

func (s *Server) receive(key seriesKey, r *http.Request) (data.Series, Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.requests = append(s.requests, Request{key.provider, key.id, r.RequestURI, time.Now()})
	fault := s.always[key.provider]
	if queue := s.next[key]; len(queue) > 0 {
		fault, s.next[key] = queue[0], queue[1:]
	}
	return s.series[key], fault
}
