package providertest

import (
	"fmt"
	"net/http"
	"strings"
)

func ecb(_ *http.Request, id string, s series) Reply {
	if len(s) == 0 {
		return Reply{http.StatusNotFound, "No results found."}
	}
	lines := s.each("", func(o observation) string {
		return fmt.Sprintf("%s,%s,%s,A,\"Reference rate, 2:15 pm (C.E.T.)\"\r\n", id, strings.Replace(o.period, "Q", "-Q", 1), o.value)
	})
	return Reply{http.StatusOK, "KEY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,TITLE_COMPL\r\n" + strings.Join(lines, "")}
}
