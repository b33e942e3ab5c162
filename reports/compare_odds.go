package reports

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// Odds are one run's place among models of the same data, which are equally likely beforehand.
type Odds struct {
	Job    string `json:"job"`
	RunID  string `json:"run_id"`
	Method string `json:"method"`

	LogMarginalLikelihood float64     `json:"log_marginal_likelihood"`
	StandardError         runs.Number `json:"standard_error"` // NaN for the Laplace approximation
	LogOdds               float64     `json:"log_odds"`       // against the best run
	Probability           float64     `json:"probability"`
	Caveats               []string    `json:"caveats,omitempty"`
}

// posteriorOdds refuses runs whose likelihoods are not densities of the same observations.
func posteriorOdds(ctx context.Context, all []*runs.Run) ([]Odds, error) {
	fits := make([]fit, len(all))
	for i, run := range all {
		var err error
		if fits[i], err = openFit(run); err != nil {
			return nil, err
		}
		if err := sameData(fits[0], fits[i]); err != nil {
			return nil, fmt.Errorf("%s and %s are on different data: %w", all[0].Dir, run.Dir, err)
		}
	}
	odds := make([]Odds, len(all))
	for i, f := range fits {
		var err error
		if odds[i], err = f.odds(ctx); err != nil {
			return nil, fmt.Errorf("%s has no marginal likelihood: %w", f.run.Dir, err)
		}
	}
	logs := each(odds, func(o Odds) float64 { return o.LogMarginalLikelihood })
	for i, v := range logs {
		odds[i].LogOdds, odds[i].Probability = v-slices.Max(logs), math.Exp(v-floats.LogSumExp(logs))
	}
	return odds, nil
}

func (f fit) odds(ctx context.Context) (Odds, error) {
	var draws *digest
	err := f.needsPriors()
	if err == nil && !f.manifest.ModeOnly {
		draws, err = f.readDraws(ctx, 0)
	}
	if err != nil {
		return Odds{}, err
	}
	e := f.bestEvidence(ctx, draws)
	if e.err == nil && !isNumber(e.value) {
		e.err = errors.New("its estimate is not a number")
	}
	return Odds{Job: f.manifest.Job, RunID: f.manifest.RunID, Method: e.method, LogMarginalLikelihood: e.value,
		StandardError: runs.Number(e.standardError), Caveats: f.evidenceCaveats()}, e.err
}

// sameData says how two runs' data differ. Two models may call one series by different names.
func sameData(a, b fit) error {
	x, y := a.posterior.Data(), b.posterior.Data()
	optionsA, optionsB := a.model.Options, b.model.Options
	switch {
	case x.Len() != y.Len():
		return fmt.Errorf("one sample is %s and the other %s", a.sampleSpan(), b.sampleSpan())
	case len(x.Names()) != len(y.Names()):
		return fmt.Errorf("one observes %s and the other %s", list(x.Names()), list(y.Names()))
	case optionsA.Presample != optionsB.Presample:
		return fmt.Errorf("their presamples are %d and %d periods", optionsA.Presample, optionsB.Presample)
	case optionsA.Prefilter != optionsB.Prefilter:
		return errors.New("only one takes out the means, with prefilter")
	case (optionsA.Start == model.Diffuse) != (optionsB.Start == model.Diffuse):
		return errors.New("only one has the diffuse filter, which spends the first observations on its trends")
	}
	unmatched := y.Names()
	for _, name := range x.Names() {
		column, _ := x.Column(name)
		i := slices.IndexFunc(unmatched, func(other string) bool {
			theirs, _ := y.Column(other)
			return floats.EqualFunc(column, theirs, func(u, v float64) bool { return scalar.Same(u, v) || scalar.EqualWithinRel(u, v, 1e-12) })
		})
		if i < 0 {
			return fmt.Errorf("the values of %s differ", name)
		}
		unmatched = slices.Delete(unmatched, i, i+1)
	}
	return nil
}

func oddsTable(all []Odds) *Table {
	t := &Table{Title: "Marginal likelihoods and posterior odds",
		Columns: slices.Concat(Columns("", ""), Columns("Log marginal likelihood", "Value", "Error"),
			Columns("Against the best", "Log odds", "Error", "Odds"), Columns("", "Probability"))}
	best := slices.IndexFunc(all, func(o Odds) bool { return o.LogOdds == 0 })
	var methods []string
	for i, o := range all {
		label, oddsError := runLabel(i, len(all)), math.Hypot(float64(o.StandardError), float64(all[best].StandardError))
		if i == best {
			oddsError = math.NaN()
		}
		t.Rows = append(t.Rows, slices.Concat(texts(label),
			[]Cell{flaggedIf(o.Caveats != nil, Number(o.LogMarginalLikelihood, 2))},
			[]Cell{standardError(float64(o.StandardError)), Number(o.LogOdds, 2), standardError(oddsError)},
			[]Cell{probability(math.Exp(o.LogOdds)), probability(o.Probability)}))
		methods = append(methods, label+": "+o.Method+".")
		if o.Caveats != nil {
			t.Notes = append(t.Notes, "* "+label+": the run "+strings.Join(o.Caveats, "; it ")+".")
		}
	}
	t.Notes = append(t.Notes, strings.Join(methods, " "), "Errors are Monte Carlo standard errors. The models are taken to be equally likely beforehand.")
	return t
}
