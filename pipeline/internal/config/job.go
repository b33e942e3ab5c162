package config

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/lastro/lastro/runs"
)

// A job's name is also a folder's.
var jobName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.-]{0,99}$`)

func checkJob(j runs.Settings) error {
	switch {
	case !jobName.MatchString(j.Name) || strings.HasSuffix(j.Name, ".mod"):
		return errors.New(`a job's name is made of letters, digits, "_", "-" and ".", and does not end in ".mod"`)
	case j.Model == "" && len(j.Observables) == 0:
		return errors.New(`the job names no model: add model = "FILE.mod"`)
	case !j.Start.IsZero() && !j.End.IsZero() && j.Start.Frequency() != j.End.Frequency():
		return at("end", fmt.Errorf("%v is %v, but the start %v is %v", j.End, j.End.Frequency(), j.Start, j.Start.Frequency()))
	case !j.Start.IsZero() && !j.End.IsZero() && j.Start.Compare(j.End.Period) > 0:
		return at("end", fmt.Errorf("%v comes before the start, %v", j.End, j.Start))
	}
	if err := j.Validate(); err != nil {
		return err
	}
	for _, span := range j.Missing {
		if span.First.IsZero() {
			return at("missing", errors.New(`an entry is empty: write a period, or a span such as "2020Q2:2020Q4"`))
		}
	}
	for _, p := range j.Priors {
		if _, err := p.Distribution(); err != nil {
			return at("priors", at(p.Parameter, err))
		}
	}
	if err := CheckSampler(j.Sampler); err != nil {
		return at("sampler", err)
	}
	if g := j.Gate; !(min(float64(g.Lost), g.Revision, g.Drift, g.Observation, g.Move) >= 0 && finite(g.Revision+g.Drift+g.Observation+g.Move)) {
		return at("gate", errors.New("a threshold is a finite number, and not negative"))
	}
	return at("report", checkReport(j.Report))
}
