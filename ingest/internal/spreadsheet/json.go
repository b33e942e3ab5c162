package spreadsheet

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

func looksLikeJSON(text string) bool {
	for strings.HasPrefix(text, "//") { // not JSON, but the message should say so
		_, text, _ = strings.Cut(text, "\n")
	}
	if text == "" || (text[0] != '[' && text[0] != '{') {
		return false
	}
	rest := strings.TrimSpace(text[1:])
	return rest == "" || strings.ContainsAny(rest[:1], `[]{}"'`)
}

func readJSON(text string) (*Grid, error) {
	text, err := validJSON(text)
	if err != nil {
		return nil, err
	}
	v := jsonValue(text)
	var b builder
	switch list, lists := innerList(v); {
	case v.first().get("resultados").isArray():
		b.addAggregates(v)
	case v.isArray():
		b.addList(v)
	case v.get("columns").isArray() && v.get("data").first().isArray():
		b.addSplit(v)
	case lists == 1:
		b.addList(list)
	case lists > 1:
		return nil, errors.New("the JSON holds several lists of records; keep one")
	default:
		b.addColumns(v)
	}
	g, err := b.finish(Records)
	if err == nil && g.Rows() < 2 {
		return nil, fmt.Errorf("the JSON holds no records, as after a failed download or an unknown code: %.120q", text)
	}
	return g, err
}

// validJSON checks the syntax, and turns JSON Lines into an array.
func validJSON(text string) (string, error) {
	body := strings.TrimSpace(text)
	if json.Valid([]byte(body)) {
		return body, nil
	}
	if list := "[" + strings.ReplaceAll(body, "}\n{", "},{") + "]"; body[0] == '{' && json.Valid([]byte(list)) {
		return list, nil
	}
	var syntax *json.SyntaxError
	if err := json.Unmarshal([]byte(text), new(struct{})); !errors.As(err, &syntax) {
		return "", errors.New("invalid JSON")
	}
	line := 1 + strings.Count(text[:min(int(syntax.Offset), len(text))], "\n")
	return "", fmt.Errorf("line %d: invalid JSON: %w", line, syntax)
}

// innerList finds the list of records that a reply wraps, such as IPEADATA's "value" and FRED's "observations".
func innerList(v jsonValue) (list jsonValue, count int) {
	if !v.isObject() {
		return "", 0
	}
	for _, member := range v.members() {
		if member.isArray() && !member.first().isScalar() {
			list, count = member, count+1
		}
	}
	return list, count
}

func (b *builder) addRow(cells ...Cell) {
	for _, c := range cells {
		b.add(c)
	}
	b.endRow()
}

// addList takes a list of records, or of rows.
func (b *builder) addList(list jsonValue) {
	if !list.first().isObject() {
		b.endRow()
		for _, row := range list.members() {
			b.addMembers(row)
		}
		return
	}
	position := map[string]int{}
	for _, record := range list.members() {
		for key := range record.members() {
			if _, known := position[key]; !known && b.err == nil {
				position[key] = len(position)
				b.add(Cell{Text: key})
			}
		}
	}
	b.endRow()
	row := make([]Cell, len(position))
	for _, record := range list.members() {
		if b.err != nil {
			return
		}
		clear(row)
		for key, value := range record.members() {
			row[position[key]] = value.cell()
		}
		b.addRow(row...)
	}
}

func (b *builder) addMembers(row jsonValue) {
	for _, value := range row.members() {
		b.add(value.cell())
	}
	b.endRow()
}

// addSplit takes pandas' {"columns": [...], "index": [...], "data": [[...], ...]}.
func (b *builder) addSplit(v jsonValue) {
	index := strings.Trim(string(v.get("index")), "[]")
	b.add(Cell{})
	b.addMembers(v.get("columns"))
	for _, row := range v.get("data").members() {
		var label jsonValue
		label, index = cutValue(index)
		b.add(label.cell())
		b.addMembers(row)
	}
}

// addColumns takes {date: value}, {name: [values]} and {name: {date: value}}.
func (b *builder) addColumns(v jsonValue) {
	heading, columns := []Cell{{}}, [][]Cell{nil}
	rowOf := map[string]int{}
	for name, member := range v.members() {
		if member.isScalar() {
			continue
		}
		var column []Cell
		for key, value := range member.members() {
			r, known := rowOf[key]
			if member.isArray() {
				r = len(column)
			} else if !known {
				r, rowOf[key], columns[0] = len(columns[0]), len(columns[0]), append(columns[0], Cell{Text: key})
			}
			if b.err = checkSize(int64(r), int64(len(columns))); b.err != nil {
				return
			}
			column = append(column, make([]Cell, max(r+1-len(column), 0))...)
			column[r] = value.cell()
		}
		heading, columns = append(heading, Cell{Text: name}), append(columns, column)
	}
	b.addRow(heading...)
	if len(columns) > 1 {
		b.addSideBySide(columns)
		return
	}
	for key, value := range v.members() {
		b.addRow(Cell{Text: key}, value.cell())
	}
}

func (b *builder) addSideBySide(columns [][]Cell) {
	for r, more := 0, true; more && b.err == nil; r++ {
		more = false
		for c, column := range columns {
			if r < len(column) {
				b.put(r+1, c, column[r])
				more = true
			}
		}
	}
}

// addAggregates takes a reply of IBGE's "agregados" service, and lays it out as SIDRA's.
func (b *builder) addAggregates(variables jsonValue) {
	b.addRow(Cell{Text: "Período"}, Cell{Text: "D1N"}, Cell{Text: "D2N"}, Cell{Text: "D3N"}, Cell{Text: "V"})
	for _, variable := range variables.members() {
		name := variable.get("variavel").cell()
		for _, result := range variable.get("resultados").members() {
			var categories []string
			for _, classification := range result.get("classificacoes").members() {
				categories = append(categories, classification.get("categoria").first().cell().Text)
			}
			category := Cell{Text: strings.Join(categories, ", ")}
			for _, series := range result.get("series").members() {
				place := series.get("localidade").get("nome").cell()
				for period, value := range series.get("serie").members() {
					b.addRow(Cell{Text: period}, name, category, place, value.cell())
				}
			}
		}
	}
}
