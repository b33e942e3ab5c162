package reports

import (
	"errors"
	"fmt"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// The names of what answers the commands of a model's file.
const (
	decompositionCommand = "shock_decomposition"
	conditionalCommand   = "conditional_forecast"
	simulationCommand    = "stoch_simul"
)

// requestName numbers a command from its second use on.
func requestName(command string, i int) string {
	if i == 0 {
		return command
	}
	return fmt.Sprint(command, "_", i+1)
}

// requestedNames lists the exhibits that answer the file's commands.
func requestedNames(m *model.Model) (all []string) {
	for i := range m.Requests.Decompositions {
		all = append(all, requestName(decompositionCommand, i))
	}
	for i := range m.Requests.ConditionalForecasts {
		all = append(all, requestName(conditionalCommand, i))
	}
	for i := range m.Requests.Simulations {
		for _, suffix := range append(responseNames(names(m.Shocks)), "moments", "correlations", "variance") {
			all = append(all, requestName(simulationCommand, i)+"_"+suffix)
		}
	}
	return all
}

// requestParts makes a part of each use of a command.
func requestParts[R any](command string, requests []R, answer func(name string, request R) ([]Exhibit, error)) (parts []*part) {
	for i, request := range requests {
		name := requestName(command, i)
		parts = append(parts, quick("The file's "+name, func() ([]Exhibit, error) { return answer(name, request) }))
	}
	return parts
}

// orAll returns the listed positions or, as Dynare takes an empty list, all n.
func orAll(listed []int, n int) []int {
	if len(listed) == 0 {
		return indices(n)
	}
	return listed
}

// solveAt solves the model at one of Dynare's parameter sets, and names that. An estimation leaves its
// posterior mean as the calibration.
func (r *report) solveAt(set model.ParameterSet) (s *posterior.StateSpace, name string, err error) {
	theta := make([]float64, len(r.summary))
	for i, e := range r.model.Estimated {
		switch {
		case (set == model.PriorMean || set == model.PriorMode) && !e.HasPrior:
			return nil, "", errors.New(e.Name + " has no prior")
		case set == model.PriorMean:
			theta[i], name = e.Prior.Mean(), "the prior mean"
		case set == model.PriorMode:
			theta[i], name = e.Prior.Mode(), "the prior mode"
		case set == model.PosteriorMode || !r.sampled():
			theta[i], name = r.manifest.Mode.Point[i], "the mode"
		case set == model.PosteriorMedian:
			theta[i], name = r.summary[i].Median, "the posterior median"
		default:
			theta[i], name = r.summary[i].Mean, "the posterior mean"
		}
	}
	if s, err = r.solve(theta); err != nil && !errors.As(err, new(inapplicable)) {
		err = fmt.Errorf("at %s, %w", name, err)
	}
	return s, name, err
}
