package provider

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/lastro/lastro/data"
)

const (
	sgsDate        = "02/01/2006"
	sgsWindowYears = 10
	// An empty window that reaches back before this year ends the search for older data.
	sgsEarlyYear = 1980
	// The search ends here in any case.
	sgsFirstYear = 1900
	// More days than this without a value are no holiday.
	sgsStartMargin = 31
)

// An sgsReply is what one request gave.
type sgsReply struct {
	rows
	tooWide bool // the series is daily and must be asked for in windows
	vague   bool // an error object with no cause, which SGS sends both for a fault and for an empty window
}

func (s *session) sgs(ctx context.Context) (data.Series, error) {
	reply := sgsReply{tooWide: s.query.Daily}
	var err error
	if !reply.tooWide {
		reply, err = s.sgsRequest(ctx, "")
	}
	if reply.tooWide {
		reply.list, err = s.sgsWindows(ctx)
	}
	if err != nil {
		return data.Series{}, err
	}
	return s.series(reply.list, frequencyOfDays(reply.list))
}

// sgsWindows walks back from today, so that nobody has to know when the series starts.
func (s *session) sgsWindows(ctx context.Context) ([]row, error) {
	var all []row
	begun := false // the oldest value so far lies well inside its window, so the series starts there
	for last := s.today; last.Start().Year() >= sgsFirstYear; {
		year, month, day := last.Start().Date()
		first := data.Day(year-sgsWindowYears, int(month), day).Add(1)
		reply, err := s.sgsRequest(ctx, fmt.Sprintf("&dataInicial=%s&dataFinal=%s",
			first.Start().Format(sgsDate), last.Start().Format(sgsDate)))
		// A vague reply is taken for an empty window only where one is due.
		if due := begun && reply.vague && ctx.Err() == nil; err != nil && !due {
			return nil, err
		}
		if len(reply.list) > 0 {
			all = append(all, reply.list...)
			begun = slices.MinFunc(reply.list, row.compare).period.Sub(first) > sgsStartMargin
		} else if first.Start().Year() < sgsEarlyYear {
			break
		}
		last = first.Add(-1)
	}
	return all, nil
}

func (s *session) sgsRequest(ctx context.Context, window string) (sgsReply, error) {
	var reply sgsReply
	err := s.get(ctx, "/dados/serie/bcdata.sgs."+s.query.ID+"/dados?formato=json"+window, func(r response) *Error {
		reply = sgsReply{}
		return reply.read(r)
	})
	return reply, err
}

func (reply *sgsReply) read(r response) *Error {
	if bytes.HasPrefix(r.text(), []byte("{")) {
		ok := r.status == http.StatusOK
		if (ok || r.status == http.StatusNotFound) && r.mentions("Value(s) not found") {
			return nil
		}
		reply.tooWide = r.mentions("10 anos")
		reply.vague = ok && r.mentions(`"erro"`)
	}
	var items []struct{ Data, Valor string }
	if e := decode(r, &items); e != nil {
		if e.Fault == ErrorPage && r.isMarkup() {
			e.Detail += ", which SGS sends for an unknown code or an outage"
		}
		return e
	}
	for _, item := range items {
		reply.add(reply.day(sgsDate, item.Data), reply.number(item.Valor))
	}
	return reply.fault
}
