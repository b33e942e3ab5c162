// Package estimates scores a built-in job's run against the paper's tables. Their values stay in the
// files that the job names, where its own report reads them too.
package estimates

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro"
	"github.com/lastro/lastro/internal/quantile"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// A Job is a built-in job, and the names that the paper gives its tables.
type Job struct {
	Name      string
	Posterior string // the exhibit
	Tables    []Table
}

// A Table ties a name in the job's published_tables to a block of cells.
type Table struct{ Name, Exhibit, Prefix string }

// Published returns the job's values as lines for [study.Paper.Published].
func (j Job) Published() string {
	var lines strings.Builder
	posterior := records(j.Name + "_published.csv")
	for _, r := range posterior[1:] {
		for c := 1; c < len(r); c++ {
			fmt.Fprintf(&lines, "%s,%s %s,%s\n", j.Posterior, r[0], posterior[0][c], r[c])
		}
	}
	for _, r := range records(j.Name + "_published_tables.csv")[1:] {
		t := j.Tables[slices.IndexFunc(j.Tables, func(t Table) bool { return t.Name == r[0] })]
		fmt.Fprintf(&lines, "%s,%s,%s\n", t.Exhibit, strings.TrimSpace(t.Prefix+" "+r[1]+" "+r[2]), r[3])
	}
	return lines.String()
}

// records reads a file that is compiled in, so that an error is the program's.
func records(name string) [][]string {
	content, err := fs.ReadFile(lastro.Builtin(), "models/"+name)
	if err != nil {
		panic(err)
	}
	reader := csv.NewReader(bytes.NewReader(content))
	reader.Comment = '#'
	all, err := reader.ReadAll()
	if err != nil {
		panic(err)
	}
	return all
}

// A statistic is a column of a posterior table.
type statistic struct {
	name     string
	ofRun    func(runs.Summary) float64
	ofSorted func([]float64) float64 // nil for the mode, which has no Monte Carlo error
}

var statistics = []statistic{
	{"mode", func(s runs.Summary) float64 { return s.Mode }, nil},
	{"mean", func(s runs.Summary) float64 { return s.Mean }, func(x []float64) float64 { return stat.Mean(x, nil) }},
	{"sd", func(s runs.Summary) float64 { return s.SD }, func(x []float64) float64 { return stat.StdDev(x, nil) }},
	{"q05", func(s runs.Summary) float64 { return s.Q05 }, func(x []float64) float64 { return quantile.Of(x, 0.05) }},
	{"q95", func(s runs.Summary) float64 { return s.Q95 }, func(x []float64) float64 { return quantile.Of(x, 0.95) }},
}

// ScorePosterior shows the run's posterior beside the paper's. The cause goes on each cell that differs.
func (j Job) ScorePosterior(s *study.Sheet, run *runs.Run, cause string) error {
	summary, err := run.Summary()
	if err != nil {
		return err
	}
	published, err := run.Published()
	if err != nil {
		return err
	}
	draws, err := run.Draws()
	if err != nil {
		return err
	}
	defer func() { _ = draws.Close() }()

	block := study.Block{Exhibit: j.Posterior, Title: "The posterior"}
	columns := slices.DeleteFunc(slices.Clone(statistics), func(c statistic) bool {
		_, ok := s.Published(j.Posterior, published[0].Parameter+" "+c.name)
		return !ok
	})
	for _, c := range columns {
		block.Columns = append(block.Columns, c.name)
	}
	var outside []string
	values := make([][]study.Value, len(published))
	for i, p := range published {
		block.Rows = append(block.Rows, p.Parameter)
		chains, err := draws.Column(p.Parameter)
		if err != nil {
			return err
		}
		ours := summary[slices.Index(run.Manifest.Parameters, p.Parameter)]
		why := "Our mean is inside the paper's 90% interval. "
		if !p.Reproduced(ours.Mean) {
			why = "Our mean is outside the paper's 90% interval. "
			outside = append(outside, fmt.Sprintf("%s: %.3g, against %v (%v to %v).", p.Parameter, ours.Mean, p.Mean, p.Q05, p.Q95))
		}
		batches := sortedBatches(chains)
		for _, c := range columns {
			values[i] = append(values[i], study.Value{Ours: c.ofRun(ours), Error: c.errorOver(batches), Why: why + cause})
		}
	}
	s.Show(s.Compare(block, func(i, c int) study.Value { return values[i][c] }))
	s.Find(reports.Finding{
		Level: reports.Note, Heading: "The posterior", Items: outside,
		Text: fmt.Sprintf("%d of our %d posterior means lie in the paper's 90%% intervals, a looser test than the scorecard's. "+
			"Those outside are listed here.", len(published)-len(outside), len(published)),
	})
	return nil
}

// sortedBatches cuts each chain into stretches that are long beside its autocorrelation.
func sortedBatches(chains [][]float64) (batches [][]float64) {
	const perChain = 5
	for _, chain := range chains {
		for b := range perChain {
			batches = append(batches, slices.Sorted(slices.Values(chain[b*len(chain)/perChain:(b+1)*len(chain)/perChain])))
		}
	}
	return batches
}

// errorOver is the standard error by the method of batches.
func (c statistic) errorOver(batches [][]float64) float64 {
	if c.ofSorted == nil {
		return 0
	}
	values := make([]float64, len(batches))
	for i, b := range batches {
		values[i] = c.ofSorted(b)
	}
	return stat.StdDev(values, nil) / math.Sqrt(float64(len(values)))
}
