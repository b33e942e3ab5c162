package seriesfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// fold reduces text to lower-case words without accents or punctuation, as names are compared.
func fold(text string) string {
	plain := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return ' '
	}, norm.NFKD.String(text[:min(len(text), 2048)]))
	return strings.Join(strings.Fields(plain), " ")
}

// role is what a heading says of its column.
type role uint8

const (
	unknown role = iota
	dayRole
	monthRole
	quarterRole
	yearRole
	periodRole
	codeRole
	valueRole
)

func (r role) isTime() bool { return r >= dayRole && r <= periodRole }

var roles = wordTable(map[role]string{
	dayRole:     "dia, day",
	monthRole:   "mes, month, meses, mes ano, ano mes, anomes, year month, yearmonth, yyyymm, trimestre movel",
	quarterRole: "trimestre, trim, tri, quarter, qtr, ano trimestre, year quarter, yearqtr, yyyyq, yyyyqq",
	yearRole:    "ano, year, yr",
	periodRole: "date, dates, data, datas, periodo, period, time, time period, observation date, valdata, ref date, datetime, " +
		"timestamp, fecha, dt, referencia, data referencia, data de referencia, competencia, timeline",
	valueRole: "value, valor, valvalor, obs value",
})

func wordTable[T comparable](lists map[T]string) map[string]T {
	table := map[string]T{}
	for meaning, list := range lists {
		for word := range strings.SplitSeq(list, ", ") {
			table[word] = meaning
		}
	}
	return table
}

var codeHeading = regexp.MustCompile(`^(nc|mc|d\dc|id|index|unnamed 0|index level 0)$|codigo$|^cod\b|\b(code|id)$`)

func roleOf(heading string) role {
	name := fold(heading)
	if r, known := roles[strings.TrimSuffix(name, " codigo")]; known {
		return r
	}
	if codeHeading.MatchString(name) {
		return codeRole
	}
	return unknown
}

var remarkWords = strings.Fields("total totais totals soma sum subtotal media mean average avg mediana median " +
	"min max minimo maximo minimum maximum desvio variancia variance std sd stdev count acumulado fonte fontes source sources nota notas note notes")

// isRemark reports whether a row with this label is a total or a note, and so not an observation.
func isRemark(label string) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(fold(label), "grand "), " ")
	return strings.HasPrefix(label, "# ") || slices.Contains(remarkWords, first)
}
