package seriesfile

import (
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
)

// All figures in these files are made up. In inputs and results, "|" stands for a line end.
type example struct {
	name, file string
	options    Options
	want       string // the series, or for a refusal the parts of its message, joined by "..."
}

func (e example) content() []byte { return []byte(strings.ReplaceAll(e.file, "|", "\n")) }

// readBytes is ReadSeries on a file's content, under the name "f".
func readBytes(content []byte, o Options) (data.Series, error) {
	return parse("f", content, o, parseSeries)
}

func printed(tb testing.TB, s data.Series) string {
	tb.Helper()
	var b strings.Builder
	if err := s.WriteCSV(&b); err != nil {
		tb.Fatal(err)
	}
	return strings.Join(strings.Fields(b.String())[1:], "|")
}

func checkMessage(t *testing.T, err error, want string) {
	t.Helper()
	if !badinput.Is(err) {
		t.Fatalf("got error %v, want a refusal", err)
	}
	for part := range strings.SplitSeq(want, "...") {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q lacks %q", err, part)
		}
	}
}

const sidraAcross = `"Tabela 1 - Um índice"|"Variável - Nível"|"";"Trimestre x Setores"|` +
	`"";"4º trimestre 1996";"";"1º trimestre 1997";""|"";"Indústria";"Serviços";"Indústria";"Serviços"|"Brasil";"1,5";"2,5";"-";"..."|` +
	`"Variável - Taxa"|"";"Trimestre x Setores"|` +
	`"";"4º trimestre 1996";"";"1º trimestre 1997";""|"";"Indústria";"Serviços";"Indústria";"Serviços"|"Brasil";"5";"6";"7";"8"|` +
	`"Fonte: IBGE"||"Símbolo";"Significado"|"0";"Zero de um cálculo.|Ex: 400 kg"`

var layoutsRead = []example{
	{"FRED before 2025", "DATE,X|2020-01-02,1.5|2020-01-03,.|2020-01-06,|2020-01-07,2", Options{}, "2020-01-02,1.5|2020-01-03,|2020-01-06,|2020-01-07,2"},
	{"FRED since", "observation_date,X|2020-01-02,1.5|2020-01-03,.|2020-01-06,|2020-01-07,2", Options{}, "2020-01-02,1.5|2020-01-03,|2020-01-06,|2020-01-07,2"},
	{"no header", "2020Q2,2|2020Q1,1", Options{}, "2020Q1,1|2020Q2,2"},
	{"one row", "date,value|2020Q2,2", Options{}, "2020Q2,2"},
	{"values like years", "date,x|2020Q1,2001|2020Q2,2002|2020Q3,2003", Options{}, "2020Q1,2001|2020Q2,2002|2020Q3,2003"},
	{"years and values like years", "x,ano|1990,2001|1991,2002", Options{}, "2001,1990|2002,1991"},
	{"title and footer", "Report|Updated,2024-01-05||x,date|1.5,2020-01|2.5,2020-02||4,Total|Source: us", Options{}, "2020-01,1.5|2020-02,2.5"},
	{"numeric heading", "Data;433|01/2020;1,5|02/2020;2|Fonte;IBGE", Options{Column: "433"}, "2020-01,1.5|2020-02,2"},
	{"repeated header", "date,x|2020Q1,1|date,x|2020Q2,2", Options{}, "2020Q1,1|2020Q2,2"},
	{"pandas index", ",date,x|0,2020Q1,1.5|1,2020Q2,2.5", Options{}, "2020Q1,1.5|2020Q2,2.5"},
	{"blanks between fields", "Title: a series|DATE    VALUE|2020-01-01   1.500|2020-04-01   2.500", Options{}, "2020Q1,1.5|2020Q2,2.5"},
	{"Excel's separator line", "sep=;|d;x|2020Q1;1,5", Options{}, "2020Q1,1.5"},
	{"semicolons with thousands commas", "Date;1 - M|01/1980;136,000,000|02/1980;149,000", Options{}, "1980-01,136000000|1980-02,149000"},
	{"yearly totals", "p,x|1995,9|1996.I,1|1996.II,2|1996.III,3|1996.IV,4", Options{}, "1996Q1,1|1996Q2,2|1996Q3,3|1996Q4,4"},
	{"split date", "COD;DIA;MES;ANO;VALVALOR|A;1;10;1997;3,4|A;1;1;1998;1", Options{}, "1997Q4,3.4|1998Q1,1"},
	{"year written once", "ANO;MÊS;x|1994;NOV;1|;DEZ;2|1995;JAN;3", Options{}, "1994-11,1|1994-12,2|1995-01,3"},
	{"year and quarter", "year,quarter,x|1994,4,1.5|1995,1,2", Options{}, "1994Q4,1.5|1995Q1,2"},
	{"years over quarters", "Item;2010;;;;2011|;I;II;III;IV;I|A;1;2;3;4;5|B;6;7;8;9;0", Options{Column: "b"}, "2010Q1,6|2010Q2,7|2010Q3,8|2010Q4,9|2011Q1,0"},
	{"years by quarters", "Year,Q1,Q2,Q3,Q4,Total|2011,5,6,,,11|2010,1,2,3,4,10", Options{}, "2010Q1,1|2010Q2,2|2010Q3,3|2010Q4,4|2011Q1,5|2011Q2,6|2011Q3,|2011Q4,"},
	{"regions", "PIB|Sigla;Código;Estado;2019;2020;|AC;12;Acre;1,5;;|RJ;33;Rio;3;4;", Options{Column: "rio"}, "2019,3|2020,4"},
	{"SIDRA across", sidraAcross, Options{Column: "nivel industria"}, "1996Q4,1.5|1997Q1,0"},
	{"SIDRA's second variable", sidraAcross, Options{Column: "Taxa Serviços"}, "1996Q4,6|1997Q1,8"},
	{"SIDRA with units", "Tabela 2 - T|;Mês|;maio 2012;;junho 2012;|Brasil;0,2;%;0,3;%", Options{}, "2012-05,0.2|2012-06,0.3"},
	{"SIDRA down, with no heading over the values", "Tabela 9 - T|Brasil|Mês\t|maio 2012\t...|junho 2012\t0.3|Fonte: IBGE", Options{}, "2012-05,|2012-06,0.3"},
	{"the same without its last separator", "Mês|maio 2012;0,2|junho 2012;0,3", Options{}, "2012-05,0.2|2012-06,0.3"},
	{"the same after codes and labels", "Cód.,Mês,Variável,|1,maio 2012,IPCA,0.2|1,junho 2012,IPCA,0.3", Options{}, "2012-05,0.2|2012-06,0.3"},
	{"January and October alike", "date,x|2009.1,1|2009.2,2|2009.9,3|2009.1,4", Options{}, "2009-01,1|2009-02,2|2009-09,3|2009-10,4"},
	{"October in a long table", "date,name,value|2020.9,a,1|2020.9,b,2|2020.1,a,3|2020.1,b,4", Options{Column: "b"}, "2020-09,2|2020-10,4"},
	{"releases near each month's end", "date,x|2014-09-30,1|2014-10-31,2|2014-11-28,3", Options{Frequency: data.Daily}, "2014-09-30,1|2014-10-31,2|2014-11-28,3"},
	{"maturities are headings", "date,3M,6M|2020Q1,1,2|2020Q2,3,4", Options{Column: "6M"}, "2020Q1,2|2020Q2,4"},
	{"long", "date,name,value|2020Q1,a,1|2020Q1,b,2|2020Q2,a,3|2020Q2,b,4", Options{Column: "b"}, "2020Q1,2|2020Q2,4"},
	{"side by side", "date,a,date,b|2020Q1,1,2021Q3,3|2020Q2,2,2021Q4,4|,,2022Q1,5", Options{Column: "b"}, "2021Q3,3|2021Q4,4|2022Q1,5"},
	{"side by side, the first", "date,a,date,b|2020Q1,1,2021Q3,3|2020Q2,2,2021Q4,4|,,2022Q1,5", Options{Column: "a"}, "2020Q1,1|2020Q2,2"},
	{"a second date is not the axis", "date,a,released,b|2020Q1,1,2020-05-29,3|2020Q2,2,2020-09-01,4", Options{Column: "b"}, "2020Q1,3|2020Q2,4"},
	{"merged headings", "Período;IND;;SERV;|;Outros;Total;Outros;Total|1996.I;1;2;3;4|1996.II;5;6;7;8", Options{Column: "serv total"}, "1996Q1,4|1996Q2,8"},
	{"by number", "date,a,a|2020Q1,1,2", Options{Column: "#2"}, "2020Q1,2"},
	{"a block", "date,a,b|2020Q1,1,2|2020Q2,3,4|oops,5,6", Options{Cells: "A1:B3"}, "2020Q1,1|2020Q2,3"},
	{"equal duplicates", "date,x|2020Q1,1|2020Q1,1.0", Options{}, "2020Q1,1"},
	{"first duplicate", "date,x|2020Q1,1|2020Q1,2", Options{Duplicates: "first"}, "2020Q1,1"},
	{"last duplicate", "date,x|2020Q1,1|2020Q1,2", Options{Duplicates: "last"}, "2020Q1,2"},
	{"web page", `<html><table><tr><th>Data<th>x<tr><td><b>jan/2020</b></td><td>1,5&nbsp;</td><tr><td>fev/2020<td>2</table>`, Options{}, "2020-01,1.5|2020-02,2"},

	{"SGS reply", `[{"data":"01/01/2020","datafim":"01/02/2020","valor":"1.234"},{"data":"01/02/2020","valor":""}]`, Options{}, "2020-01,1.234|2020-02,"},
	{"IPEADATA reply", `{"@odata.context":"c","value":[{"SERCODIGO":"X","VALDATA":"2010-01-01T00:00:00-02:00","VALVALOR":1.5,"NIVNOME":"","TERCODIGO":"0"},` +
		`{"SERCODIGO":"X","VALDATA":"2010-04-01T00:00:00-03:00","VALVALOR":null,"NIVNOME":"","TERCODIGO":"0"}]}`, Options{}, "2010Q1,1.5|2010Q2,"},
	{"SIDRA reply", `[{"NC":"Nível Territorial (Código)","V":"Valor","D2C":"Variável (Código)","D3C":"Trimestre (Código)"},` +
		`{"NC":"1","V":"96.840","D2C":"583","D3C":"199601"},{"NC":"1","V":"-","D2C":"583","D3C":"199602"}]`, Options{}, "1996Q1,96.84|1996Q2,0"},
	{"SIDRA reply, two categories", `[{"V":"Valor","D3C":"Mês (Código)","D3N":"Mês","D4C":"Setor (Código)","D4N":"Setor"},` +
		`{"V":"1","D3C":"199601","D3N":"janeiro 1996","D4C":"90707","D4N":"PIB"},{"V":"2","D3C":"199601","D3N":"janeiro 1996","D4C":"93404","D4N":"Consumo"},` +
		`{"V":"3","D3C":"199602","D3N":"fevereiro 1996","D4C":"90707","D4N":"PIB"},{"V":"X","D3C":"199602","D3N":"fevereiro 1996","D4C":"93404","D4N":"Consumo"}]`,
		Options{Column: "93404"}, "1996-01,2|1996-02,"},
	{"IBGE aggregates", `[{"variavel":"V","resultados":[{"classificacoes":[{"categoria":{"1":"PIB"}}],"series":[{"localidade":{"nome":"Brasil"},` +
		`"serie":{"201911":"1.5","201912":"..."}}]}]}]`, Options{}, "2019-11,1.5|2019-12,"},
	{"FRED reply", `{"count":2,"observations":[{"realtime_start":"2026-01-05","realtime_end":"2026-01-05","date":"2025-09-01","value":"4.250"},` +
		`{"realtime_start":"2026-01-05","realtime_end":"2026-01-05","date":"2025-10-01","value":"."}]}`, Options{}, "2025-09,4.25|2025-10,"},
	{"JSON Lines", `{"date":"2020Q1","x":1}|{"x":2e0,"date":"2020Q2"}`, Options{}, "2020Q1,1|2020Q2,2"},
	{"JSON rows", `[["2020Q1",1],["2020Q2",2]]`, Options{}, "2020Q1,1|2020Q2,2"},
	{"JSON map", `{"2020Q1":1,"2020Q2":2}`, Options{}, "2020Q1,1|2020Q2,2"},
	{"JSON columns", `{"date":["2020Q1","2020Q2"],"x":[1,2]}`, Options{}, "2020Q1,1|2020Q2,2"},
	{"pandas JSON", `{"x":{"1577836800000":1.5,"1585699200000":2}}`, Options{}, "2020Q1,1.5|2020Q2,2"},
	{"pandas split", `{"columns":["x"],"index":["2020Q1","2020Q2"],"data":[[1],[2]]}`, Options{}, "2020Q1,1|2020Q2,2"},
}

func TestLayouts(t *testing.T) {
	for _, e := range layoutsRead {
		t.Run(e.name, func(t *testing.T) {
			s, err := readBytes(e.content(), e.options)
			if got := printed(t, s); err != nil || got != e.want {
				t.Errorf("got %s, %v; want %s", got, err, e.want)
			}
		})
	}
}

var layoutsRefused = []example{
	{"empty", " |", Options{}, "f: the file is empty"},
	{"no dates", "a,b|1.5,2|3,4", Options{}, "no dates"},
	{"several columns", "date,a,mc|2020Q1,1,2.5", Options{}, `2 series...--column...#2 "mc"`},
	{"several labels", "date,name,value|2020Q1,a,1|2020Q1,b,2", Options{}, `--column...#2 "b"`},
	{"misspelt column", "date,selic,ipca|2020Q1,1,2", Options{Column: "ipac"}, `did you mean "ipca"`},
	{"vague column", "date,pib real,pib nominal|2020Q1,1,2", Options{Column: "pib"}, "matches 2 columns"},
	{"two values", "date,x|2020Q1,1|2020Q2,1|2020Q1,2", Options{}, "line 4...2020Q1...line 2...--duplicates first or last"},
	{"bad first date", "date,x|2O20Q1,1|2020Q2,2|2020Q3,3", Options{}, `line 2: "2O20Q1" is not a date`},
	{"bad middle date", "date,x|2020Q1,1|#REF!,2|2020Q3,3", Options{}, "line 3"},
	{"bad last date", "date,x|2020Q3,1|2020Q4,2|2020Q5,3", Options{}, "line 4...--cells"},
	{"no date", "date,x|2020Q1,1|2020Q2,2|,3", Options{}, "line 4: the value 3 has no date"},
	{"split number", "date,x|2020Q1,999|2020Q2,1,234.5", Options{}, "line 3...more values than there are headings"},
	{"unquoted decimal commas", "date,x|2020Q1,1,5|2020Q2,2,5", Options{}, "line 2...more values"},
	{"the same under no heading", "date|2020Q1,1,5|2020Q2,7,5", Options{}, "line 2...more values"},
	{"months declared daily", "date,x|2020-01-01,1|2020-02-01,2", Options{Frequency: data.Daily}, "monthly, but frequency says daily"},
	{"January or October, beside both", "date,x|2009.12,1|2010.1,2|2010.11,3", Options{}, "line 3...January, or October...zero"},
	{"January or October, beside neither", "date,x|2009.5,1|2009.1,2|2010.6,3", Options{}, "line 3...January, or October"},
	{"lost field", "date,a,b|2020Q1,1,2|2020Q2,4", Options{Column: "a"}, "line 3...2 fields"},
	{"open quote", "date,x|2020Q1,1|\"2020Q2,2|2020Q3,3", Options{}, "line 3: a quote"},
	{"no values", "date,x|2020Q1,NA|2020Q2,", Options{}, `column "x" has no values`},
	{"across, a bad value", "x;2020Q1;2020Q2;2020Q3|a;1;2;3?", Options{}, "line 2, field 4"},
	{"error page", `<?xml version="1.0"?><html><body>Erro</body></html>`, Options{}, "web page"},
	{"error reply", `{"erro":{}}`, Options{}, "no records"},
	{"unknown code", `{"value":[]}`, Options{}, "no records"},
	{"cut reply", `[{"data":"01/01/2020",|"val`, Options{}, "line 2: invalid JSON"},
	{"bad option", "date,x|2020Q1,1", Options{Decimal: "dot"}, "point or comma"},
	{"bad block", "date,x|2020Q1,1", Options{Cells: "B9:A1"}, "a block such as"},
	{"wrong frequency", "date,x|2020-01-01,1|2020-04-01,2", Options{Frequency: data.Monthly}, "quarterly, but frequency says monthly"},
}

func TestRefusedLayouts(t *testing.T) {
	for _, e := range layoutsRefused {
		t.Run(e.name, func(t *testing.T) {
			_, err := readBytes(e.content(), e.options)
			checkMessage(t, err, e.want)
		})
	}
}
