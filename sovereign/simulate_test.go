package sovereign

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
)

func TestAPathHasTheMeansOfTheStationaryDistribution(t *testing.T) {
	const quarters = 1_000_000
	s := solved(t, small("nk_default"))
	var mean Outcome
	for q := range s.Path(quarters, 1) {
		mean.add(1.0/quarters, q.Now)
	}
	r := must(s.Respond(t.Context(), Shock{}, 3))
	near(t, "default", mean[Default], r.Baseline[Default], 0.004)
	near(t, "output", mean[Output], r.Baseline[Output], 5e-4)
	near(t, "debt", mean[Debt]/(1-mean[Default]), r.Baseline[Debt], 0.002)
	near(t, "the response to no shock", r.Deviation(Debt)[2], 0, 1e-5)
	if _, err := s.Respond(t.Context(), Shock{LogZ: -0.1}, 1); err == nil {
		t.Error("a shock that leaves the grid is accepted")
	}
	total := 0.0
	for _, row := range must(s.Distribution(t.Context())) {
		total += floats.Sum(row)
	}
	near(t, "the total probability", total, 1, 1e-9)
}

// gonum's statistics, on series built here from the path by the definitions, are the truth.
func TestMomentsAreThoseOfTheCountedQuarters(t *testing.T) {
	s := solved(t, small("nk_default"))
	var spread, output, depreciation []float64
	since := math.MaxInt / 2
	for q := range s.Path(30_000, 7) {
		if since++; q.Now[Default] == 1 {
			since = 0
		}
		if len(spread) > recovery && q.Counted != (since > 20) {
			t.Fatalf("%d quarters after a default, Counted is %v", since, q.Counted)
		}
		if q.Counted {
			spread = append(spread, 100*(math.Pow(1+0.042*(1/q.Now[BondPrice]-1), 4)-1))
			output = append(output, 100*math.Log(q.Now[Output]))
			depreciation = append(depreciation, 100*(math.Pow(q.Now[Inflation]*q.Now[TermsOfTrade]/q.Before[TermsOfTrade], 4)-1))
		}
	}
	sim := must(s.Simulate(t.Context(), 30_000, 7))
	for name, want := range map[string]float64{
		"mean_spread": stat.Mean(spread, nil), "sd_output": stat.StdDev(output, nil),
		"corr_spread_output": 100 * stat.Correlation(spread, output, nil), "corr_output_depreciation": 100 * stat.Correlation(output, depreciation, nil),
	} {
		m, _ := sim.Moments.Get(name)
		near(t, name, m.Value, want, 1e-8)
	}
}

func TestTheStandardErrorIsTheSpreadOverSeeds(t *testing.T) {
	s := solved(t, small("endowment"))
	var values, errs []float64
	for seed := range uint64(40) {
		m, _ := must(s.Simulate(t.Context(), 40_000, seed)).Moments.Get("mean_debt")
		values, errs = append(values, m.Value), append(errs, m.Error)
	}
	near(t, "their ratio", stat.Mean(errs, nil)/stat.StdDev(values, nil), 1, 0.35)
}

func TestMomentsOfDataSkipIncompleteRowsAndAbsentSeries(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 9))
	spread, output := make([]float64, 30), make([]float64, 30)
	for i := range spread {
		spread[i] = 1e6 + random.NormFloat64()
		output[i] = random.NormFloat64() - spread[i]
	}
	spread[0] = math.NaN()
	m := must(MomentsOf(must(data.NewTable(data.Quarter(2000, 1), []string{"spread", "output"}, [][]float64{spread, output}))))
	corr, _ := m.Get("corr_spread_output")
	if near(t, corr.Name, corr.Value, 100*stat.Correlation(spread[1:], output[1:], nil), 1e-7); len(m) != 4 {
		t.Errorf("two series give %v", m)
	}
	for want, table := range map[string]*data.Table{
		"monthly":             must(data.NewTable(data.Month(2000, 1), []string{"output"}, [][]float64{output})),
		"none of the columns": must(data.NewTable(data.Quarter(2000, 1), []string{"gdp"}, [][]float64{output})),
	} {
		if _, err := MomentsOf(table); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAnEventMeetsItsOutputAndItsCounterfactualItsRate(t *testing.T) {
	p := small("nk_default")
	s := solved(t, p)
	node := s.Policies()[2][10]
	at := s.At(node[Productivity], node[Debt], 0)
	if !floats.EqualApprox(at[:], node[:], 1e-7) {
		t.Errorf("at a node, At gives %v and Policies %v", at, node)
	}
	sim, output := must(s.Simulate(t.Context(), p.Quarters, 1)), []float64{1, 0, -1, -2}
	event := must(sim.Event(output))
	held := must(sim.HoldRate(event, 2, 11))
	for i, e := range event {
		near(t, "output", e.Output, output[i], 1e-6)
	}
	near(t, "the held rate", held[3].Rate, 11, 1e-6)
	if !slices.Equal(held[:2], event[:2]) || held[3].Output <= event[3].Output || held[3].Inflation <= event[3].Inflation {
		t.Errorf("a lower rate should raise output and inflation from the third quarter: %+v against %+v", held, event)
	}
	if _, err := sim.Event([]float64{0, -40}); err == nil || !strings.Contains(err.Error(), "quarter 2") {
		t.Errorf("an impossible output gives %v", err)
	}
}
