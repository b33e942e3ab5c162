package provider_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/internal/providertest"
)

var gdp = provider.Query{Provider: provider.IBGE, ID: "6613-90707", Variable: 9319, Classification: 11255}

func TestIBGEProtocols(t *testing.T) {
	const (
		aggregates = "/api/v3/agregados/6613/periodos/all/variaveis/9319?localidades=N1[all]&classificacao=11255[90707]&view=flat"
		sidra      = "/values/t/6613/n1/all/v/9319/p/all/c11255/90707/d/m"
	)
	notFound := providertest.Answer(http.StatusNotFound, "")
	for _, c := range []struct {
		protocol          provider.Protocol
		sidra, aggregates providertest.Fault
		asked, fault      string
	}{
		{provider.Aggregates, nil, nil, aggregates, ""},
		{provider.SIDRA, nil, nil, sidra, ""},
		{provider.SIDRA, providertest.Challenge, nil, sidra, `api = "aggregates"`},
		{provider.SIDRAFirst, nil, nil, sidra, ""},
		{provider.SIDRAFirst, providertest.Challenge, nil, sidra + aggregates, ""},
		{provider.SIDRAFirst, notFound, nil, sidra + aggregates, ""},
		{provider.SIDRAFirst, providertest.Challenge, notFound, sidra + aggregates, "SIDRA turns programs away"},
		{provider.SIDRAFirst, providertest.Down, nil, sidra + sidra + sidra, "status 503"},
	} {
		r := newRig(t)
		r.IBGE = c.protocol
		r.Set("ibge", gdp.ID, monthly)
		r.FailAlways("sidra", c.sidra)
		r.FailAlways("ibge", c.aggregates)
		d, err := r.query(gdp)
		var asked string
		for _, request := range r.Requests() {
			asked += request.URI
		}
		switched := strings.Contains(r.log.String(), "its aggregates are used")
		if asked != c.asked || switched != (asked == sidra+aggregates && c.fault == "") {
			t.Errorf("asked for %s, want %s; logged %s", asked, c.asked, &r.log)
		}
		if c.fault == "" {
			wantSeries(t, d, err, monthly)
		} else if err == nil || !strings.Contains(err.Error(), c.fault) {
			t.Errorf("got error %v, want %q", err, c.fault)
		}
	}
}

func TestIBGEsBare500IsExplained(t *testing.T) {
	r := newRig(t)
	r.Set("ibge", gdp.ID, monthly)
	for _, c := range []struct {
		id                       string
		variable, classification int
		want                     provider.Fault
		words                    string
	}{
		{gdp.ID, 9139, 11255, provider.UnknownSeries, "table 6613 has no variable 9139; it has 585 `Valores correntes`, 9318"},
		{gdp.ID, 9319, 315, provider.UnknownSeries, "no classification 315; it has 11255"},
		{"6613-90770", 0, 11255, provider.UnknownSeries, "no category 90770; it has 90707"},
		{"6631-90707", 9319, 11255, provider.Outage, "table 6631 does not exist, or IBGE is down"},
		{gdp.ID, 9319, 0, provider.Refused, "go together"},
	} {
		_, err := r.query(provider.Query{Provider: provider.IBGE, ID: c.id, Variable: c.variable, Classification: c.classification})
		wantFault(t, err, c.want, c.words)
	}
	outage := providertest.Answer(http.StatusInternalServerError, "")
	r.FailNext("ibge", gdp.ID, outage, outage, outage)
	_, err := r.query(gdp)
	wantFault(t, err, provider.Outage, "metadata have this series")
}
