package jobfolder

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"time"
)

var labelText = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// metrics returns the status in Prometheus' text format. The label is not `job`, which Prometheus
// keeps for the scrape target.
func (s Status) metrics() []byte {
	var b bytes.Buffer
	job := `lastro_job="` + labelText.Replace(s.Job) + `"`
	describe := func(name, help string) {
		fmt.Fprintf(&b, "# HELP lastro_%s %s\n# TYPE lastro_%[1]s gauge\n", name, help)
	}
	gauge := func(name, help string, value float64) {
		describe(name, help)
		fmt.Fprintf(&b, "lastro_%s{%s} %s\n", name, job, strconv.FormatFloat(value, 'f', -1, 64))
	}

	describe("state", "1 for the state of the last attempt, 0 for the others.")
	for _, state := range states {
		fmt.Fprintf(&b, "lastro_state{%s,state=\"%s\"} %v\n", job, state, indicator(state == s.State))
	}
	gauge("last_attempt_timestamp_seconds", "When the last attempt started.", seconds(s.Started))
	gauge("last_success_timestamp_seconds", "When an attempt last converged or found nothing changed; 0 if none has.", seconds(s.LastSuccess))
	if !s.Finished.IsZero() {
		gauge("attempt_duration_seconds", "How long the last attempt took.", s.Finished.Sub(s.Started).Seconds())
		gauge("stale_series", "Series whose newer values are overdue.", float64(len(s.StaleSeries)))
		gauge("fallback_series", "Series for which a stored vintage stood in.", float64(len(s.FallbackSeries)))
		gauge("gate_surprises", "What the gate found in the last attempt's run, held or accepted.", float64(len(s.Surprises)))
	}
	if l := s.Latest; l != nil {
		gauge("latest_timestamp_seconds", "When the latest converged run finished.", seconds(l.Finished))
		gauge("latest_evaluations", "Posterior evaluations of the latest run.", float64(l.Evaluations))
		gauge("latest_sampling_seconds", "Sampling time of the latest run.", l.SamplingSeconds)
		gauge("latest_max_rhat", "Largest R-hat of the latest run.", float64(l.MaxRHat))
		gauge("latest_min_ess", "Smallest bulk or tail effective sample size of the latest run.", float64(l.MinESS))
		gauge("latest_local_peak", "1 if the latest run converged on a local peak.", indicator(l.LocalPeak))
	}
	return b.Bytes()
}

func indicator(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

func seconds(t time.Time) float64 {
	if t.IsZero() {
		return 0
	}
	return float64(t.Unix())
}
