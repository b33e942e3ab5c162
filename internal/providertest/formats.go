package providertest

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/lastro/lastro/data"
)

// fredPage is far below FRED's own limit, so that daily series exercise the paging.
const fredPage = 2000

// each formats the observations of s, with the provider's mark for a missing value.
// Those for which format returns "" are left out.
func each(s data.Series, missing string, format func(day time.Time, value string) string) []string {
	var items []string
	for i, v := range s.Values {
		value := missing
		if !math.IsNaN(v) {
			value = strconv.FormatFloat(v, 'f', -1, 64)
		}
		if item := format(s.Periods[i].Start(), value); item != "" {
			items = append(items, item)
		}
	}
	return items
}

func jsonList(items []string) string { return "[" + strings.Join(items, ",") + "]" }

func sgs(r *http.Request, _ string, s data.Series) Reply {
	const layout = "02/01/2006"
	if s.Len() == 0 {
		return Reply{http.StatusOK, xhtmlPage}
	}
	first, err1 := time.Parse(layout, cmp.Or(r.FormValue("dataInicial"), "01/01/1000"))
	last, err2 := time.Parse(layout, cmp.Or(r.FormValue("dataFinal"), "31/12/9999"))
	if err1 != nil || err2 != nil {
		return Reply{http.StatusBadRequest, `{"erro":{"statusCode":400,"detail":"Invalid date"}}`}
	}
	limit := first.AddDate(10, 0, 0)
	if limit.Day() != first.Day() { // Ten years from 29 February end on the 28th.
		limit = limit.AddDate(0, 0, -1)
	}
	if s.Frequency() == data.Daily && last.After(limit) {
		return Reply{http.StatusNotAcceptable, `{"error":"Séries diárias aceitam uma janela de até 10 anos","message":"Informe dataInicial","syntax":""}`}
	}
	items := each(s, "", func(day time.Time, value string) string {
		if day.Before(first) || day.After(last) {
			return ""
		}
		return fmt.Sprintf(`{"data":%q,"valor":%q}`, day.Format(layout), value)
	})
	if len(items) == 0 {
		return Reply{http.StatusNotFound, `{"erro":{"statusCode":404,"detail":"SGSNegocioException: Value(s) not found"}}`}
	}
	return Reply{http.StatusOK, jsonList(items)}
}

func ipeadata(_ *http.Request, id string, s data.Series) Reply {
	items := each(s, "null", func(day time.Time, value string) string {
		offset := "-03:00"
		if day.Year() < 2019 && (day.Month() <= time.February || day.Month() >= time.November) {
			offset = "-02:00"
		}
		return fmt.Sprintf(`{"SERCODIGO":%q,"VALDATA":"%sT00:00:00%s","VALVALOR":%s,"NIVNOME":"","TERCODIGO":""}`,
			id, day.Format(time.DateOnly), offset, value)
	})
	return Reply{http.StatusOK, `{"@odata.context":"$metadata#Valores","value":` + jsonList(items) + "}"}
}

func sidra(_ *http.Request, id string, s data.Series) Reply {
	if s.Len() == 0 {
		return Reply{http.StatusBadRequest, "Tabela " + id + ": Tabela inválida"}
	}
	label := map[data.Frequency]string{data.Annual: "Ano", data.Quarterly: "Trimestre", data.Monthly: "Mês"}[s.Frequency()]
	header := fmt.Sprintf(`{"NC":"Nível Territorial (Código)","V":"Valor","D1C":"Brasil (Código)",`+
		`"D2C":"Variável (Código)","D3C":"%s (Código)","D3N":"%[1]s"}`, label)
	items := each(s, "...", func(day time.Time, value string) string {
		code := strings.NewReplacer("Q", "0", "-", "").Replace(data.Month(day.Year(), int(day.Month())).In(s.Frequency()).String())
		if value == "0" {
			value = "-"
		}
		return fmt.Sprintf(`{"NC":"1","V":%q,"D1C":"1","D2C":"9319","D3C":%q,"D3N":%[2]q}`, value, code)
	})
	return Reply{http.StatusOK, jsonList(append([]string{header}, items...))}
}

func fredGraph(_ *http.Request, id string, s data.Series) Reply {
	if s.Len() == 0 {
		return Reply{http.StatusNotFound, "<!DOCTYPE html><title>Error - St. Louis Fed</title>"}
	}
	lines := each(s, "", func(day time.Time, value string) string { return day.Format(time.DateOnly) + "," + value + "\n" })
	return Reply{http.StatusOK, "observation_date," + id + "\n" + strings.Join(lines, "")}
}

// fredAPI answers a request for a past vintage with the observations dated up to then.
func fredAPI(r *http.Request, _ string, s data.Series) Reply {
	refusal := func(message string) Reply {
		return Reply{http.StatusBadRequest, fmt.Sprintf(`{"error_code":400,"error_message":"Bad Request.  %s"}`, message)}
	}
	switch {
	case r.FormValue("api_key") != Key:
		return refusal("The value for variable api_key is not registered.")
	case s.Len() == 0:
		return refusal("The series does not exist.")
	case r.FormValue("file_type") != "json":
		return Reply{http.StatusOK, `<?xml version="1.0" encoding="utf-8" ?><observations/>`}
	}
	realtime := cmp.Or(r.FormValue("realtime_end"), "9999-12-31")
	items := each(s, ".", func(day time.Time, value string) string {
		if day.Format(time.DateOnly) > realtime {
			return ""
		}
		return fmt.Sprintf(`{"realtime_start":%q,"realtime_end":%[1]q,"date":%q,"value":%q}`, realtime, day.Format(time.DateOnly), value)
	})
	offset, _ := strconv.Atoi(r.FormValue("offset")) // 0 when absent
	page := items[min(offset, len(items)):min(offset+fredPage, len(items))]
	return Reply{http.StatusOK, fmt.Sprintf(`{"count":%d,"offset":%d,"limit":%d,"observations":%s}`, len(items), offset, fredPage, jsonList(page))}
}
