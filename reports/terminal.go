package reports

import (
	"context"
	"fmt"

	"github.com/lastro/lastro/runs"
)

// RunTables returns a run's estimates for the terminal, with the published or true values beside them.
// On a local peak a table of the peaks follows, and for a switching model the last period's regime.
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
	regime, err := lastRegime(run)
	if regime != nil {
		tables = append(tables, regime)
	}
	return tables, err
}

// lastRegime is nil for a model with one regime.
func lastRegime(run *runs.Run) (*Table, error) {
	if m, err := run.Model(); err != nil || len(m.Chains) == 0 {
		return nil, err
	}
	r, err := open(context.Background(), run) // The work is at most regimeDraws evaluations.
	if err != nil {
		return nil, err
	}
	b, err := r.probabilities()
	if err != nil {
		return nil, err
	}
	return r.regimeTable(b), nil
}

func describeRun(m *runs.Manifest) string {
	text := fmt.Sprintf("%s of %s, %v to %v", estimateName(m), m.Job, m.Sample.First, m.Sample.Last)
	if m.Simulated {
		text += ", on SIMULATED data"
	}
	return text
}
