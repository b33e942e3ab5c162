package providertest

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// Every table has these variables, and its categories are of this classification.
const (
	ibgeVariables      = `[{"id":585,"nome":"Valores correntes"},{"id":9318,"nome":"Valores encadeados"},{"id":9319,"nome":"Valores com ajuste"}]`
	ibgeClassification = "11255"
)

var bare500 = Reply{http.StatusInternalServerError, `{"statusCode":500,"message":"Internal server error"}`}

func aggregates(r *http.Request, id string, s series) Reply {
	variable := r.URL.Path[strings.LastIndexByte(r.URL.Path, '/')+1:]
	classification, _, classified := strings.Cut(r.FormValue("classificacao"), "[")
	if len(s) == 0 || classified && classification != ibgeClassification ||
		!strings.HasPrefix(variable, "all") && !strings.Contains(ibgeVariables, ":"+variable+",") {
		return bare500
	}
	return sidra(r, id, s)
}

func (s *Server) metadata(_ *http.Request, table string) Reply {
	var categories []string
	for key := range s.series {
		if id, found := strings.CutPrefix(key.id, table+"-"); found && key.provider == "ibge" {
			categories = append(categories, fmt.Sprintf(`{"id":%s,"nome":"Setor %[1]s"}`, id))
		}
	}
	if categories == nil {
		return bare500
	}
	slices.Sort(categories)
	return Reply{http.StatusOK, fmt.Sprintf(`{"variaveis":%s,"classificacoes":[{"id":%s,"nome":"Setores","categorias":%s}]}`,
		ibgeVariables, ibgeClassification, jsonList(categories))}
}

func sidra(_ *http.Request, id string, s series) Reply {
	if len(s) == 0 {
		return Reply{http.StatusBadRequest, "Tabela " + id + ": Tabela inválida"}
	}
	label := "Ano"
	if p := s[0].period; strings.Contains(p, "Q") {
		label = "Trimestre"
	} else if strings.Contains(p, "-") {
		label = "Mês"
	}
	header := fmt.Sprintf(`{"NC":"Nível Territorial (Código)","V":"Valor","D1C":"Brasil (Código)",`+
		`"D2C":"Variável (Código)","D3C":"%s (Código)","D3N":"%[1]s"}`, label)
	code := strings.NewReplacer("Q", "0", "-", "")
	items := s.each("...", func(o observation) string {
		if o.value == "0" {
			o.value = "-"
		}
		return fmt.Sprintf(`{"NC":"1","V":%q,"D1C":"1","D2C":"9319","D3C":%q,"D3N":%[2]q}`, o.value, code.Replace(o.period))
	})
	return Reply{http.StatusOK, jsonList(append([]string{header}, items...))}
}
