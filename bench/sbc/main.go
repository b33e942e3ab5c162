// Command sbc checks the whole stack, from the .mod file to the draws, by simulation-based calibration
// (Talts, Betancourt, Simpson, Vehtari and Gelman 2018).
//
//	go run ./bench/sbc [-sets 200] [-seed 1] [-sampler mh]
//
// It draws parameters from the prior, simulates data and estimates the model. If every step is right,
// the true value's rank among the posterior draws is uniform. The rank of the log posterior is tested
// too, since it also reveals a posterior that ignores the data. Every fourth data set has gaps.
// The exit code is 1 if uniformity is rejected at 1% over all the tests together.
package main

import (
	"context"
	"embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

//go:embed nk.mod
var files embed.FS

const (
	periods = 60
	// With 99 draws a rank has 100 values, which fill the bins evenly.
	draws, bins = 99, 10
)

func main() {
	sets := flag.Int("sets", 200, "number of simulated data sets")
	seed := flag.Uint64("seed", 1, "random seed")
	sampler := flag.String("sampler", "mh", "mh, plain (mh without gradient steps), nuts or smc")
	smc := flag.Bool("smc", false, "short for -sampler smc")
	if flag.Parse(); *smc {
		*sampler = "smc"
	}
	if err := calibrate(context.Background(), os.Stdout, *sets, *seed, *sampler); err != nil {
		log.Fatal(err)
	}
}

func calibrate(ctx context.Context, out io.Writer, sets int, seed uint64, sampler string) error {
	m, err := model.LoadFS(files, "nk.mod")
	if err != nil {
		return err
	}
	histograms, converged := make([]histogram, len(m.Estimated)+1), 0
	for set := range sets {
		r := rand.New(rand.NewPCG(seed, uint64(set)))
		truth := drawTruth(m, r)
		table, err := simulate(truth, periods, []float64{0, 0, 0, 0.05}[set%4], r)
		if err != nil {
			return err
		}
		p, err := posterior.New(m, table)
		if err != nil {
			return err
		}
		result, err := estimate(ctx, p.Target(), r.Uint64(), sampler)
		if err != nil {
			return fmt.Errorf("data set %d: %w", set, err)
		}
		// A run that has not converged still counts: leaving it out would bias the ranks.
		if result.Verdict.Converged {
			converged++
		}
		for j, rank := range ranks(append(truth, p.Target().NewEvaluator()(truth).LogPosterior()), result.Chains) {
			histograms[j][rank*bins/(draws+1)]++
		}
	}
	fmt.Fprintf(out, "%d simulated data sets, %d converged\n", sets, converged)
	var names []string
	for _, e := range m.Estimated {
		names = append(names, e.Name)
	}
	return judge(out, append(names, "log posterior"), histograms)
}

func estimate(ctx context.Context, t mcmc.Target, seed uint64, sampler string) (*mcmc.Result, error) {
	switch sampler {
	case "mh", "nuts":
	case "plain":
		t.NewGradient = nil
	case "smc":
		r, err := mcmc.SMC(ctx, t, mcmc.SMCSettings{Seed: seed}, mcmc.Monitor{})
		if err != nil {
			return nil, err
		}
		return &r.Result, nil
	default:
		return nil, fmt.Errorf("there is no sampler %q", sampler)
	}
	mode, err := mcmc.FindMode(ctx, t, mcmc.Search{Seed: seed})
	if err != nil {
		return nil, err
	}
	tuning, err := mcmc.Tune(ctx, t, mcmc.Start{Mode: mode}, mcmc.Settings{Seed: seed, NUTS: sampler == "nuts"}, mcmc.Monitor{})
	if err != nil {
		return nil, err
	}
	return mcmc.Sample(ctx, t, tuning)
}

// ranks counts, among draws far enough apart to be independent, those below each true value.
// The last true value is the log posterior.
func ranks(truth []float64, chains []mcmc.Draws) []int {
	below, length := make([]int, len(truth)), len(chains[0].LogPosterior)
	for k := range draws {
		at := k * len(chains) * length / draws
		chain := chains[at/length]
		for j, v := range append(chain.Row(at%length), chain.LogPosterior[at%length]) {
			if v < truth[j] {
				below[j]++
			}
		}
	}
	return below
}

type histogram [bins]int

// uniformity returns the p-value of Pearson's test.
func (h histogram) uniformity() float64 {
	var expected, statistic float64
	for _, n := range h {
		expected += float64(n) / bins
	}
	for _, n := range h {
		statistic += (float64(n) - expected) * (float64(n) - expected) / expected
	}
	return distuv.ChiSquared{K: bins - 1}.Survival(statistic)
}

func judge(out io.Writer, names []string, histograms []histogram) error {
	var err error
	for j, h := range histograms {
		p := h.uniformity()
		fmt.Fprintf(out, "%-14s %3d  p = %.3f\n", names[j], h, p)
		if !(p >= 0.01/float64(len(histograms))) {
			err = errors.Join(err, fmt.Errorf("the ranks of %s are not uniform", names[j]))
		}
	}
	return err
}
