package reports

import (
	"fmt"

	"github.com/lastro/lastro/runs"
)

// RunTables returns a run's estimates for the terminal, with the published or true values beside them.
// On a local peak a table of the peaks follows.
func RunTables(run *runs.Run) ([]*Table, error) {
	m := &run.Manifest
	summary, err := readSummary(run)
	if err != nil {
		return nil, err
	}
	published, err := run.Published()
	if err != nil {
		return nil, err
	}
	t := newEstimates(m, summary)
	t.Title = describeRun(m)
	t.addEstimates(false)
	t.addComparison(published, false)
	if compared, missed := reproduced(summary, published); compared > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Reproduced: %d of %d parameters.", compared-len(missed), compared))
	}
	tables := []*Table{t.Table}
	if m.Mode == nil {
		return tables, nil
	}
	if saved := savedModeFinding(m); saved.Text != "" {
		t.Notes = append(t.Notes, saved.Text)
	}
	if peaks := peakTable(m, t, 3, 5); m.LocalPeak && peaks != nil {
		tables = append(tables, peaks)
	}
	return tables, nil
}

func describeRun(m *runs.Manifest) string {
	text := fmt.Sprintf("%s of %s, %v to %v", estimateName(m), m.Job, m.Sample.First, m.Sample.Last)
	if m.Simulated {
		text += ", on SIMULATED data"
	}
	return text
}
