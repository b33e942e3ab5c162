package providertest

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"
)

// sgsSlowYears is the window of a daily series from which SGS takes too long and gives up.
const sgsSlowYears = 6

func sgs(r *http.Request, _ string, s series) Reply {
	const layout = "02/01/2006"
	if len(s) == 0 {
		return Reply{http.StatusOK, xhtmlPage}
	}
	first, err1 := time.Parse(layout, cmp.Or(r.FormValue("dataInicial"), "01/01/1000"))
	last, err2 := time.Parse(layout, cmp.Or(r.FormValue("dataFinal"), "31/12/9999"))
	switch {
	case err1 != nil || err2 != nil:
		return Reply{http.StatusBadRequest, `{"erro":{"statusCode":400,"detail":"Invalid date"}}`}
	case s.isDaily() && last.After(first.AddDate(10, 0, 0)):
		return Reply{http.StatusNotAcceptable, `{"error":"Séries diárias aceitam uma janela de até 10 anos","message":"Informe dataInicial","syntax":""}`}
	case s.isDaily() && last.After(first.AddDate(sgsSlowYears, 0, 0)):
		return Reply{http.StatusOK, xhtmlPage}
	}
	items := s.each("", func(o observation) string {
		if o.day.Before(first) || o.day.After(last) {
			return ""
		}
		return fmt.Sprintf(`{"data":%q,"valor":%q}`, o.day.Format(layout), o.value)
	})
	if len(items) == 0 {
		return Reply{http.StatusNotFound, `{"erro":{"statusCode":404,"detail":"SGSNegocioException: Value(s) not found"}}`}
	}
	return Reply{http.StatusOK, jsonList(items)}
}

func copom(_ *http.Request, _ string, s series) Reply {
	items := s.each("null", func(o observation) string {
		return fmt.Sprintf(`{"ReuniaoExtraordinaria":false,"DataReuniaoCopom":"%sT03:00:00Z","DataInicioVigencia":"%sT03:00:00Z","MetaSelic":%s}`,
			o.period, o.day.AddDate(0, 0, 1).Format(time.DateOnly), o.value)
	})
	slices.Reverse(items)
	return Reply{http.StatusOK, `{"conteudo":` + jsonList(items) + "}"}
}

// A Forecast is a row of the Focus survey of the Selic.
type Forecast struct {
	Day          string // 2006-01-17
	Horizon      string // 01/2006 or R1/2006
	Mean, Median float64
}

var focusDates = regexp.MustCompile(`Data ge '([\d-]+)' and Data le '([\d-]+)'`)

// focus also has each forecast over the shorter window, with other values, for a client that forgets to filter.
func focus(r *http.Request, forecasts []Forecast) Reply {
	filter, byMeeting := r.FormValue("$filter"), strings.HasSuffix(r.URL.Path, "Selic")
	dates := focusDates.FindStringSubmatch(filter)
	switch {
	case strings.Contains(r.URL.RawQuery, "+"):
		return Reply{http.StatusBadRequest, `/*{"codigo":400,"mensagem":"The types 'Edm.Boolean' and 'Edm.String' are not compatible."}*/`}
	case dates == nil:
		return Reply{http.StatusGatewayTimeout, "<html><body>Gateway Timeout</body></html>"}
	}
	field, bases := "DataReferencia", 2
	if byMeeting {
		field = "Reuniao"
	}
	if strings.Contains(filter, "baseCalculo eq 0") {
		bases = 1
	}
	var items []string
	for _, f := range slices.Backward(forecasts) {
		if f.Day < dates[1] || f.Day > dates[2] || byMeeting != (f.Horizon[0] == 'R') || !byMeeting && !strings.Contains(filter, "Indicador eq 'Selic'") {
			continue
		}
		for base := range bases {
			row := fmt.Sprintf(`{"Data":%q,%q:%q`, f.Day, field, f.Horizon)
			for name, value := range map[string]float64{"Media": f.Mean, "Mediana": f.Median} {
				if selected := r.FormValue("$select"); selected == "" || slices.Contains(strings.Split(selected, ","), name) {
					row += fmt.Sprintf(",%q:%g", name, value+float64(base))
				}
			}
			items = append(items, row+"}")
		}
	}
	return Reply{http.StatusOK, `{"@odata.context":"$metadata#Expectativas","value":` + jsonList(items) + "}"}
}
