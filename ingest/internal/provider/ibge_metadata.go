package provider

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"
)

// An ibgeEntry is a variable, a classification or a category, as a table's metadata list it.
type ibgeEntry struct {
	ID         json.Number `json:"id"`
	Name       string      `json:"nome"`
	Categories []ibgeEntry `json:"categorias"`
}

type ibgeMetadata struct {
	Variables       []ibgeEntry `json:"variaveis"`
	Classifications []ibgeEntry `json:"classificacoes"`
}

// explain finds the cause of a bare status 500, which is how the aggregates answer any wrong number.
func (s *session) explain(ctx context.Context, path string, q ibgeQuery, bare *Error) error {
	s.attempts = 1
	metadata, err := get(ctx, s, path, func(r response) (m ibgeMetadata, e *Error) {
		if e = decode(r, &m); e == nil && m.Variables == nil {
			e = r.notData()
		}
		return m, e
	})
	if err != nil {
		bare.Detail += ", and no metadata either: table " + q.table + " does not exist, or IBGE is down"
		return cmp.Or(ctx.Err(), error(bare))
	}
	bare.Detail += ", though the table's metadata have this series"
	return cmp.Or(metadata.check(q), bare)
}

func (m ibgeMetadata) check(q ibgeQuery) *Error {
	if _, e := q.find("variable", q.variable, m.Variables); e != nil && q.variable != allVariables {
		return e
	}
	if q.category == "" {
		return nil
	}
	classification, e := q.find("classification", q.classification, m.Classifications)
	if e == nil {
		_, e = q.find("category", q.category, classification.Categories)
	}
	return e
}

func (q ibgeQuery) find(kind, id string, entries []ibgeEntry) (ibgeEntry, *Error) {
	if i := slices.IndexFunc(entries, func(e ibgeEntry) bool { return e.ID.String() == id }); i >= 0 {
		return entries[i], nil
	}
	const shown = 25
	var valid []string
	for _, e := range entries[:min(len(entries), shown)] {
		valid = append(valid, e.ID.String()+" "+excerpt(e.Name))
	}
	if len(entries) > shown {
		valid = append(valid, "and more")
	}
	return ibgeEntry{}, fault(UnknownSeries, "table %s has no %s %s; it has %s", q.table, kind, id, cmp.Or(strings.Join(valid, ", "), "none"))
}
