package runs

import (
	"io"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
)

// Summary is one line of summary.csv. NaN marks an undefined value; Manifest.Problems says why.
type Summary struct {
	Parameter                        string
	Mode, Mean, SD, Q05, Median, Q95 float64
	HPDLow, HPDHigh                  float64 // the shortest interval with 90% of the draws
	PSRF, RHat, ESSBulk, ESSTail     float64
	MCSEMean                         float64
}

var summaryHeader = strings.Split("parameter,mode,mean,sd,q05,median,q95,hpd_low,hpd_high,psrf,rhat,ess_bulk,ess_tail,mcse_mean", ",")

func (s *Summary) record() record {
	return record{[]*string{&s.Parameter}, []*float64{
		&s.Mode, &s.Mean, &s.SD, &s.Q05, &s.Median, &s.Q95, &s.HPDLow, &s.HPDHigh,
		&s.PSRF, &s.RHat, &s.ESSBulk, &s.ESSTail, &s.MCSEMean,
	}}
}

// WriteSummary writes summary.csv.
func WriteSummary(w io.Writer, rows []Summary) error {
	return writeCSV(w, summaryHeader, rows, (*Summary).record)
}

// Summary returns a line for each of Manifest.Parameters, in that order.
func (r *Run) Summary() ([]Summary, error) {
	rows, err := readCSV(r.Path(SummaryFile), summaryHeader, (*Summary).record)
	if err == nil && !slices.EqualFunc(rows, r.Manifest.Parameters, func(s Summary, name string) bool { return s.Parameter == name }) {
		return nil, badinput.Errorf("%s does not list the parameters of the run's manifest", r.Path(SummaryFile))
	}
	return rows, err
}
