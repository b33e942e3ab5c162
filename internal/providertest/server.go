// Package providertest runs a loopback server that answers as the providers are known to, faults
// included. Its "sidra" turns everyone away, as IBGE's does, until FailAlways("sidra", nil) makes it a mirror.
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

// A Server answers for all the providers, whose paths differ.
type Server struct {
	URL string

	tb        testing.TB
	mu        sync.Mutex
	series    map[seriesKey]series
	forecasts []Forecast
	next      map[seriesKey][]Fault
	always    map[string]Fault
	requests  []Request
}

// New starts a server for the length of the test. It points the LASTRO_*_URL variables at the
// server and clears FRED_API_KEY, so that nothing in the test can reach a real provider.
func New(tb testing.TB) *Server {
	s := &Server{tb: tb, series: map[seriesKey]series{}, next: map[seriesKey][]Fault{}, always: map[string]Fault{"sidra": Challenge}}
	server := httptest.NewUnstartedServer(s)
	// Go's client repeats a request that dies on a reused connection, which would swallow a fault.
	server.Config.SetKeepAlivesEnabled(false)
	server.Start()
	tb.Cleanup(server.Close)
	s.URL = server.URL
	for _, name := range []string{"BCB", "IPEADATA", "IBGE", "FRED", "FOCUS", "ECB"} {
		tb.Setenv("LASTRO_"+name+"_URL", s.URL)
	}
	tb.Setenv("FRED_API_KEY", "")
	return s
}

// Set makes the provider serve the series under the id.
func (s *Server) Set(p string, id string, served Series) {
	series, err := parse(served)
	if err != nil {
		s.tb.Fatal(err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.series[seriesKey{p, id}] = series
}

// SetForecasts gives the Focus survey its rows. Its id is "selic".
func (s *Server) SetForecasts(forecasts []Forecast) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.forecasts = forecasts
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

// A route's pattern matches a path and query, and its id is a template over the pattern's groups.
type route struct {
	provider string
	pattern  *regexp.Regexp
	id       string
	answer   func(s *Server, r *http.Request, id string) Reply
}

// from answers with one of a provider's series.
func from(provider string, answer func(*http.Request, string, series) Reply) func(*Server, *http.Request, string) Reply {
	return func(s *Server, r *http.Request, id string) Reply {
		return answer(r, id, s.series[seriesKey{provider, id}])
	}
}

var routes = []route{
	{"bcb", regexp.MustCompile(`^/dados/serie/bcdata\.sgs\.(\d+)/dados\?formato=json.*`), "$1", from("bcb", sgs)},
	{"bcb", regexp.MustCompile(`^/api/servico/sitebcb/historicotaxasjuros$`), "copom", from("bcb", copom)},
	{"focus", regexp.MustCompile(`^/olinda/servico/Expectativas/versao/v1/odata/(ExpectativasMercadoSelic|ExpectativaMercadoMensais)\?\$format=json.*`), "selic",
		func(s *Server, r *http.Request, _ string) Reply { return focus(r, s.forecasts) }},
	{"ipeadata", regexp.MustCompile(`^/api/odata4/ValoresSerie\(SERCODIGO='([^']+)'\)$`), "$1", from("ipeadata", ipeadata)},
	{"ibge", regexp.MustCompile(`^/api/v3/agregados/(\d+)/periodos/all/variaveis/\w+\?localidades=N1\[all\](?:&classificacao=\d+\[(\d+)\])?&view=flat$`), "$1-$2",
		from("ibge", aggregates)},
	{"ibge", regexp.MustCompile(`^/api/v3/agregados/(\d+)/metadados$`), "$1", (*Server).metadata},
	{"sidra", regexp.MustCompile(`^/values/t/(\d+)/n1/all/v/\w+/p/all(?:/c\d+/(\d+))?/d/m$`), "$1-$2", from("ibge", sidra)},
	{"fred", regexp.MustCompile(`^/graph/fredgraph\.csv\?id=([^&]+)$`), "$1", from("fred", fredGraph)},
	{"fred", regexp.MustCompile(`^/fred/series/observations\?.*series_id=([^&]+).*`), "$1", from("fred", fredAPI)},
	{"ecb", regexp.MustCompile(`^/service/data/(\w+)/([\w.]+)\?format=csvdata$`), "$1.$2", from("ecb", ecb)},
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	i := slices.IndexFunc(routes, func(route route) bool { return route.pattern.MatchString(r.RequestURI) })
	if i < 0 {
		http.NotFound(w, r)
	} else if good, fault := s.receive(routes[i], r); fault == nil {
		good.send(w)
	} else {
		fault(w, r, good)
	}
}

func (s *Server) receive(route route, r *http.Request) (Reply, Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := seriesKey{route.provider, strings.TrimSuffix(route.pattern.ReplaceAllString(r.RequestURI, route.id), "-")}
	s.requests = append(s.requests, Request{key.provider, key.id, r.RequestURI, time.Now()})
	fault := s.always[key.provider]
	if queue := s.next[key]; len(queue) > 0 {
		fault, s.next[key] = queue[0], queue[1:]
	}
	return route.answer(s, r, key.id), fault
}
