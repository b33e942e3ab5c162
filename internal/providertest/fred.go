package providertest

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// fredPage is far below FRED's own limit, so that daily series exercise the paging.
const fredPage = 2000

var usualAgent = regexp.MustCompile(`^\w+/\S+ \(\+https://\S+\)$`)

func fredGraph(r *http.Request, id string, s series) Reply {
	if !usualAgent.MatchString(r.UserAgent()) {
		panic(http.ErrAbortHandler) // resets the connection
	}
	if len(s) == 0 {
		return Reply{http.StatusNotFound, "<!DOCTYPE html><title>Error - St. Louis Fed</title>"}
	}
	lines := s.each("", func(o observation) string { return o.day.Format(time.DateOnly) + "," + o.value + "\n" })
	return Reply{http.StatusOK, "observation_date," + id + "\n" + strings.Join(lines, "")}
}

// fredAPI answers a request for a past vintage with the observations dated up to then.
func fredAPI(r *http.Request, _ string, s series) Reply {
	refusal := func(message string) Reply {
		return Reply{http.StatusBadRequest, fmt.Sprintf(`{"error_code":400,"error_message":"Bad Request.  %s"}`, message)}
	}
	switch {
	case r.FormValue("api_key") != Key:
		return refusal("The value for variable api_key is not registered.")
	case len(s) == 0:
		return refusal("The series does not exist.")
	case r.FormValue("file_type") != "json":
		return Reply{http.StatusOK, `<?xml version="1.0" encoding="utf-8" ?><observations/>`}
	}
	realtime := cmp.Or(r.FormValue("realtime_end"), "9999-12-31")
	items := s.each(".", func(o observation) string {
		day := o.day.Format(time.DateOnly)
		if day > realtime {
			return ""
		}
		return fmt.Sprintf(`{"realtime_start":%q,"realtime_end":%[1]q,"date":%q,"value":%q}`, realtime, day, o.value)
	})
	offset, _ := strconv.Atoi(r.FormValue("offset")) // 0 when absent
	page := items[min(offset, len(items)):min(offset+fredPage, len(items))]
	return Reply{http.StatusOK, fmt.Sprintf(`{"count":%d,"offset":%d,"limit":%d,"observations":%s}`, len(items), offset, fredPage, jsonList(page))}
}
