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
	sgsDate = "02/01/2006"
	// SGS allows ten years, but gives up on a request that takes it 30 seconds.
	sgsWindowYears = 3
	// A window of no more days than this is not halved.
	sgsShortWindow = 200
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
}

func (s *session) sgs(ctx context.Context) (data.Series, error) {
	reply := sgsReply{tooWide: s.query.Daily}
	var err error
	if !reply.tooWide {
		reply, err = get(ctx, s, s.sgsPath(), readSGS)
	}
	if reply.tooWide {
		reply.list, err = byYears(s, func(first int, last data.Period) ([]row, error) { return s.sgsWindows(ctx, first, last) })
	} else {
		s.query.Years = Years{}
	}
	if err != nil {
		return data.Series{}, err
	}
	return s.series(reply.list, frequencyOfDays(reply.list))
}

func (s *session) sgsPath() string {
	return "/dados/serie/bcdata.sgs." + s.query.ID + "/dados?formato=json"
}

// sgsWindows walks back from the last day, so that nobody has to know when the series starts.
// Windows lie on one grid of years, so that jobs with different samples ask for the same ones.
func (s *session) sgsWindows(ctx context.Context, firstYear int, last data.Period) ([]row, error) {
	var all []row
	begun := false // the oldest value so far lies well inside its window, so the series starts there
	firstYear = max(firstYear, sgsFirstYear)
	for longest := 366 * sgsWindowYears; last.Start().Year() >= firstYear; {
		year := last.Start().Year()
		days := min(last.Sub(data.Day(max(year-year%sgsWindowYears, firstYear), 1, 1))+1, longest)
		first := last.Add(1 - days)
		s.givesUp = func(e *Error) bool { return days > sgsShortWindow && mayBeTooSlow(e) }
		window := fmt.Sprintf("&dataInicial=%s&dataFinal=%s", first.Start().Format(sgsDate), last.Start().Format(sgsDate))
		reply, err := get(ctx, s, s.sgsPath()+window, readSGS)
		switch e := asError(err); {
		case err == nil:
		case e != nil && s.givesUp(e):
			longest = (days + 1) / 2
			s.settings.Log.Warnf("%s %s: %s; asking for %d days at a time", s.query.Provider, s.query.ID, e, longest)
			continue
		case e != nil && e.vague && (begun || last == s.today && days <= sgsStartMargin): // an empty window is due
		default:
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

// mayBeTooSlow reports whether a shorter window could avoid the fault.
func mayBeTooSlow(e *Error) bool {
	return slices.Contains([]Fault{TimedOut, CutOff, ErrorPage, Outage}, e.Fault) && !e.vague && e.retryAfter == 0
}

func readSGS(r response) (reply sgsReply, e *Error) {
	ok, object := r.status == http.StatusOK, bytes.HasPrefix(r.text(), []byte("{"))
	if object && (ok || r.status == http.StatusNotFound) && r.mentions("Value(s) not found") {
		return reply, nil
	}
	reply.tooWide = object && r.mentions("10 anos")
	var items []struct{ Data, Valor string }
	if e := decode(r, &items); e != nil {
		if e.Fault == ErrorPage && r.isMarkup() {
			e.Detail += ", which SGS sends for an unknown code or an outage"
		}
		e.vague = object && ok && r.mentions(`"erro"`)
		return reply, e
	}
	for _, item := range items {
		reply.add(reply.day(sgsDate, item.Data), reply.number(item.Valor))
	}
	return reply, reply.fault
}
