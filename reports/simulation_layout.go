package reports

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// counters are the integer columns that open each row. No model's names can start with a dot.
var counters = [...]string{".path", runs.ChainColumn, runs.IterationColumn, ".period"}

const dateColumn = ".date"

// pathLayout is the file's columns: the counters, the date when paths continue the sample, the variables
// and the shocks.
type pathLayout struct {
	variables, shocks []string
	origin            data.Period // the period before the first; zero for paths from the steady state
}

func newPathLayout(p *posterior.Posterior, r Simulation) pathLayout {
	m := p.Model()
	l := pathLayout{variables: r.Variables, shocks: names(m.Shocks)}
	if len(l.variables) == 0 {
		l.variables = names(m.Variables[:m.Declared])
	}
	if !r.Scenario.FromSteadyState {
		l.origin = p.Data().End()
	}
	return l
}

func (l pathLayout) dated() bool { return !l.origin.IsZero() }

func (l pathLayout) date(t int) string { return l.origin.Add(t + 1).String() }

func (l pathLayout) header() []string {
	var date []string
	if l.dated() {
		date = []string{dateColumn}
	}
	return slices.Concat(counters[:], date, l.variables, l.shocks)
}

// pathRecord is a path with its place in the file and the draw behind it.
type pathRecord struct {
	number int
	draw   runs.Draw
	path   analysis.Path
}

func (r pathRecord) periods() int { return r.path.Shocks.RawMatrix().Rows }

func (r pathRecord) counters(t int) [len(counters)]int {
	return [...]int{r.number, r.draw.Chain, r.draw.Iteration, t + 1}
}

// appendValues adds period t's variables and shocks to dst.
func (r pathRecord) appendValues(dst []float64, t int) []float64 {
	return append(append(dst, r.path.Variables.RawRowView(t)...), r.path.Shocks.RawRowView(t)...)
}

type writer interface {
	write(pathRecord) error
	close() error
}

func formatOf(path string) (func(io.Writer, pathLayout) writer, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".parquet":
		return newParquetWriter, nil
	case ".csv":
		return newCSVWriter, nil
	}
	return nil, badinput.Errorf("the file for the paths must end in .parquet or .csv, and %q does not", path)
}
