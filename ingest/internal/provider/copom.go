package provider

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
)

// CopomID stands among BCB's codes for the decisions of its Monetary Policy Committee.
const CopomID = "copom"

const copomURL = "https://www.bcb.gov.br"

func (s *session) bcb(ctx context.Context) (data.Series, error) {
	if s.query.ID != CopomID {
		return s.sgs(ctx)
	}
	s.home = copomURL
	list, err := get(ctx, s, "/api/servico/sitebcb/historicotaxasjuros", readCopom)
	if err != nil {
		return data.Series{}, err
	}
	return s.series(list, data.Daily)
}

// readCopom gives the Selic target that each meeting set, on the day of its decision.
func readCopom(r response) ([]row, *Error) {
	type spell struct {
		Decided string   `json:"DataReuniaoCopom"`
		From    string   `json:"DataInicioVigencia"`
		Target  *float64 `json:"MetaSelic"`
	}
	var reply struct {
		Spells []spell `json:"conteudo"`
	}
	if e := decode(r, &reply); e != nil {
		return nil, e
	}
	if reply.Spells == nil {
		return nil, r.notData()
	}
	// A meeting's later spells are the governor's uses of a bias, and no decisions of that day.
	slices.SortFunc(reply.Spells, func(a, b spell) int {
		return cmp.Or(strings.Compare(a.Decided, b.Decided), strings.Compare(a.From, b.From))
	})
	var out rows
	for _, s := range slices.CompactFunc(reply.Spells, func(a, b spell) bool { return a.Decided == b.Decided }) {
		if s.Decided != "" {
			out.add(out.dayOfTime(s.Decided), orMissing(s.Target))
		}
	}
	return out.list, out.fault
}
