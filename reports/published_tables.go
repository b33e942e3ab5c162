package reports

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/textfile"
	"github.com/lastro/lastro/model"
)

// printed holds a paper's values for the tables other than the posterior's, with the digits that it prints.
type printed map[address]Cell

type address struct{ table, row, column string }

// row returns the paper's cells in the given columns, and whether it has any of them.
func (p printed) row(table, row string, columns ...string) (cells []Cell, found bool) {
	for _, column := range columns {
		c, ok := p[address{table, row, column}]
		cells, found = append(cells, c), found || ok
	}
	return cells, found
}

func (p printed) has(tablePrefix string) bool {
	for a := range p {
		if strings.HasPrefix(a.table, tablePrefix) {
			return true
		}
	}
	return false
}

// A layout names the rows and columns of a table that takes published values.
type layout struct{ rows, columns []string }

func layouts(m *model.Model, p plan) map[string]layout {
	shocks := names(m.Shocks)
	all := map[string]layout{
		"cholesky": {shocks, shocks},
		"data":     {observedNames(m), dataColumns},
		"moments":  {each(momentList(m, p), moment.key), momentColumns},
	}
	for _, h := range p.VarianceHorizons {
		all[varianceTableName(h)] = layout{p.Variables, shocks}
	}
	return all
}

// readPrinted refuses a value that has no place in the report, which would otherwise be lost in silence.
func readPrinted(m *model.Model, p plan, read func(name string) ([]byte, error)) (printed, error) {
	name := p.PublishedTables
	if name == "" {
		return nil, nil
	}
	content, err := read(name)
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	const header = "table,row,column,value"
	var values printed
	places := layouts(m, p)
	err = textfile.Records(name, content, func(r textfile.Record) error {
		switch {
		case values == nil && strings.Join(r.Cells, ",") != header:
			return errors.New("the header is not " + header)
		case values == nil:
			values = printed{}
			return nil
		case len(r.Cells) != 4:
			return fmt.Errorf("there are %d cells for the columns %s", len(r.Cells), header)
		}
		return values.add(address{r.Cells[0], r.Cells[1], r.Cells[2]}, r.Decimal(r.Cells[3]), places)
	})
	if err == nil && values == nil {
		err = badinput.Errorf("%s is empty", name)
	}
	return values, err
}

func (p printed) add(a address, value string, places map[string]layout) error {
	if err := known("table", slices.Sorted(maps.Keys(places)), a.table); err != nil {
		return err
	}
	if err := known("row", places[a.table].rows, a.row); err != nil {
		return err
	}
	if err := known("column", places[a.table].columns, a.column); err != nil {
		return err
	}
	if _, twice := p[a]; twice {
		return errors.New("this cell already has a value")
	}
	v, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(v) {
		return fmt.Errorf("%q is not a number", value)
	}
	decimals := shortestDecimals(v)
	if _, fraction, _ := strings.Cut(value, "."); !strings.ContainsAny(fraction, "eE") {
		decimals = max(decimals, len(fraction))
	}
	p[a] = Number(v, decimals)
	return nil
}

func shortestDecimals(v float64) int {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	return len(fraction)
}

// asPrinted shows a paper's mode, mean, sd and quantiles with no digits that it did not print. Only their
// values are known, so the trailing zeros come from the longest of them; the sd often has its own count.
func asPrinted(mode, mean, sd, q05, q95 float64) []Cell {
	decimals := min(slices.Max(each([]float64{mode, mean, q05, q95}, shortestDecimals)), 6)
	cells := numbers(decimals, mode, mean, sd, q05, q95)
	cells[2] = Number(sd, min(max(decimals, shortestDecimals(sd)), 6))
	return cells
}
