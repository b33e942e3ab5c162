package runs

import (
	"io"
	"strings"
)

// Past is one line of history.csv: one parameter's posterior in one run.
type Past struct {
	RunID     string // begins with the time at which the run started, in UTC
	SampleEnd string
	Parameter string

	Mean, SD, Q05, Q95, MCSEMean float64
}

var historyHeader = strings.Split("run_id,sample_end,parameter,mean,sd,q05,q95,mcse_mean", ",")

func (p *Past) record() record {
	return record{[]*string{&p.RunID, &p.SampleEnd, &p.Parameter}, []*float64{&p.Mean, &p.SD, &p.Q05, &p.Q95, &p.MCSEMean}}
}

// WriteHistory writes history.csv.
func WriteHistory(w io.Writer, rows []Past) error {
	return writeCSV(w, historyHeader, rows, (*Past).record)
}

// History returns the job's earlier converged runs, oldest first, and then this one.
// Each run copies its predecessor's, so the history outlives the folders that retention removes.
func (r *Run) History() ([]Past, error) {
	return readCSV(r.Path(HistoryFile), historyHeader, (*Past).record)
}
