package runs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/internal/textfile"
)

// Published is a paper's posterior of one parameter. NaN marks a figure that it does not print.
type Published struct {
	Parameter                string
	Mode, Mean, SD, Q05, Q95 float64
}

// Interval returns the paper's central 90% interval. Where it prints only a standard deviation,
// that is a normal distribution's. Where it prints neither, both ends are NaN.
func (p Published) Interval() (low, high float64) {
	if !math.IsNaN(p.Q05) && !math.IsNaN(p.Q95) {
		return p.Q05, p.Q95
	}
	const z95 = 1.6448536269514722
	return p.Mean - z95*p.SD, p.Mean + z95*p.SD
}

// Reproduced reports whether a posterior mean lies in the paper's 90% interval.
func (p Published) Reproduced(mean float64) bool {
	low, high := p.Interval()
	return low <= mean && mean <= high
}

// Published returns the values of the job's `published` file in its order, or nil when it has none.
func (r *Run) Published() ([]Published, error) {
	name := r.Manifest.Settings.Published
	if name == "" {
		return nil, nil
	}
	content, err := r.Input(name)
	if err != nil {
		return nil, err
	}
	return ParsePublished(name, content)
}

var publishedColumns = []string{"parameter", "mode", "mean", "sd", "q05", "q95"}

// ParsePublished reads a file of published values. The columns parameter and mean are required.
func ParsePublished(name string, content []byte) ([]Published, error) {
	var header []string
	var rows []Published
	err := textfile.Records(name, content, func(r textfile.Record) (err error) {
		if header == nil {
			header, err = publishedHeader(r.Cells)
			return err
		}
		p, err := publishedRow(header, r)
		if err == nil && slices.ContainsFunc(rows, func(q Published) bool { return q.Parameter == p.Parameter }) {
			return fmt.Errorf("%s is listed twice", p.Parameter)
		}
		rows = append(rows, p)
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, badinput.Errorf("%s has no published values", name)
	}
	return rows, nil
}

func publishedHeader(cells []string) ([]string, error) {
	for i, cell := range cells {
		cells[i] = strings.ToLower(cell)
		if cell != "" && !slices.Contains(publishedColumns, cells[i]) {
			return nil, fmt.Errorf("the columns are %s, not %q%s", strings.Join(publishedColumns, ", "), cell, suggest.Hint(cell, publishedColumns))
		}
		if cell != "" && slices.Contains(cells[:i], cells[i]) {
			return nil, fmt.Errorf("the column %s is there twice", cell)
		}
	}
	if !slices.Contains(cells, "parameter") || !slices.Contains(cells, "mean") {
		return nil, errors.New("the header needs the columns parameter and mean")
	}
	return cells, nil
}

func publishedRow(header []string, r textfile.Record) (Published, error) {
	cells := r.Cells
	for i, text := range cells {
		if text != "" && (i >= len(header) || header[i] == "") {
			return Published{}, fmt.Errorf("%q stands under no column", text)
		}
	}
	cell := func(column string) string {
		if i := slices.Index(header, column); i >= 0 && i < len(cells) {
			return cells[i]
		}
		return ""
	}
	p := Published{Parameter: cell("parameter")}
	for k, v := range []*float64{&p.Mode, &p.Mean, &p.SD, &p.Q05, &p.Q95} {
		var err error
		if *v, err = parseCell(r.Decimal(cell(publishedColumns[k+1]))); err != nil {
			return p, err
		}
	}
	switch {
	case p.Parameter == "" || math.IsNaN(p.Mean):
		return p, errors.New("each line needs a parameter and its mean")
	case p.Q05 > p.Q95:
		return p, fmt.Errorf("q05 of %s is above its q95", p.Parameter)
	}
	return p, nil
}
