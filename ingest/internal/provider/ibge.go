package provider

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/lastro/lastro/data"
)

// A Protocol is one of IBGE's two APIs, which hold the same tables.
type Protocol uint8

// The protocols. SIDRAFirst is for a mirror that may speak either.
const (
	Aggregates Protocol = iota
	SIDRA
	SIDRAFirst
)

const (
	sidraURL   = "https://apisidra.ibge.gov.br"
	narrowIBGE = `select one series with variable, classification and id = "TABLE-CATEGORY"`
)

// An ibgeQuery is a Query in IBGE's terms. Its category is empty if it has no classification.
type ibgeQuery struct{ table, variable, classification, category string }

// allVariables are all but the percentages that IBGE derives.
const allVariables = "allxp"

func (s *session) ibge(ctx context.Context) (data.Series, error) {
	q := ibgeQuery{variable: allVariables, classification: strconv.Itoa(s.query.Classification)}
	q.table, q.category, _ = strings.Cut(s.query.ID, "-")
	if (q.category == "") != (s.query.Classification == 0) {
		return data.Series{}, fault(Refused, "a category and a classification go together; %s", narrowIBGE)
	}
	if s.query.Variable != 0 {
		q.variable = strconv.Itoa(s.query.Variable)
	}
	download := [...]func(context.Context, ibgeQuery) ([]row, error){s.aggregates, s.sidra, s.sidraFirst}[s.settings.IBGE]
	list, err := download(ctx, q)
	if err != nil {
		return data.Series{}, err
	}
	return s.series(list, list[0].period.Frequency())
}

func (s *session) aggregates(ctx context.Context, q ibgeQuery) ([]row, error) {
	table := "/api/v3/agregados/" + q.table
	path := table + "/periodos/all/variaveis/" + q.variable + "?localidades=N1[all]"
	if q.category != "" {
		path += fmt.Sprintf("&classificacao=%s[%s]", q.classification, q.category)
	}
	list, err := get(ctx, s, path+"&view=flat", readSIDRA)
	if e := asError(err); e != nil && e.status == http.StatusInternalServerError {
		return nil, s.explain(ctx, table+"/metadados", q, e)
	}
	return list, err
}

func (s *session) sidra(ctx context.Context, q ibgeQuery) ([]row, error) {
	s.home = sidraURL
	path := fmt.Sprintf("/values/t/%s/n1/all/v/%s/p/all", q.table, q.variable)
	if q.category != "" {
		path += fmt.Sprintf("/c%s/%s", q.classification, q.category)
	}
	list, err := get(ctx, s, path+"/d/m", readSIDRA) // with every decimal
	if e := asError(err); e != nil && e.Fault == Blocked {
		e.Detail = fmt.Sprintf(`SIDRA turns programs away (status %d); set api = "aggregates" under [providers.ibge], `+
			`or export the series and read it with --from`, e.status)
	}
	return list, err
}

// sidraFirst turns to the aggregates only at an address that will not speak SIDRA at all.
func (s *session) sidraFirst(ctx context.Context, q ibgeQuery) ([]row, error) {
	if s.noSIDRA.Load() {
		return s.aggregates(ctx, q)
	}
	list, err := s.sidra(ctx, q)
	refusal := asError(err)
	if refusal == nil || refusal.Fault != Blocked && refusal.status != http.StatusNotFound {
		return list, err
	}
	list, err = s.aggregates(ctx, q)
	if e := asError(err); e != nil && e.status == http.StatusNotFound {
		return nil, refusal
	}
	if err == nil && !s.noSIDRA.Swap(true) {
		s.settings.Log.Warnf(`LASTRO_IBGE_URL refuses SIDRA's protocol (status %d), so its aggregates are used; `+
			`api = "aggregates" under [providers.ibge] asks for them at once`, refusal.status)
	}
	return list, err
}
