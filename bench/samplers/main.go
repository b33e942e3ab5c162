// Command samplers counts the evaluations that each sampler needs for a converged posterior.
//
//	go run ./bench/samplers [flags] MODEL.mod DATA
//
// It prints a line for each variant and seed, and then each variant's medians. The variants are:
//
//	default   the default Metropolis-Hastings
//	plain     the same without the exact gradient
//	walk      the same with random-walk steps alone
//	single    a random walk in one block
//	warm      the default, started from a posterior on the -former data
//	nuts      the no-U-turn sampler
//	smc       sequential Monte Carlo
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	flags := flag.NewFlagSet("samplers", flag.ContinueOnError)
	variants := flags.String("variants", "default,walk,single", "samplers to compare")
	seeds := flags.Uint64("seeds", 5, "number of seeds")
	blocks := flags.Int("blocks", 0, "number of random blocks; 0 for the default")
	particles := flags.Int("particles", 0, "particles in each smc run; 0 for the default")
	former := flags.String("former", "", "earlier data, for the warm variant")
	referenceFile := flags.String("reference", "", "CSV of parameter, mean and sd to measure the means against")
	verbose := flags.Bool("v", false, "print warnings and each parameter's summary")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() != 2 {
		return errors.New("usage: samplers [flags] MODEL.mod DATA")
	}
	e := experiment{blocks: *blocks, particles: *particles}
	var err error
	if e.target, err = load(flags.Arg(0), flags.Arg(1)); err != nil {
		return err
	}
	if *former != "" {
		if e.formerTarget, err = load(flags.Arg(0), *former); err != nil {
			return err
		}
	}
	truth, err := readReference(*referenceFile)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%-8s %6s %8s %8s %9s %9s %8s %9s %7s %7s\n",
		"variant", "seed", "mode", "warm-up", "sampling", "total", "min ESS", "evals/ESS", "off/sd", "seconds")
	for variant := range strings.SplitSeq(*variants, ",") {
		var rows [][]float64
		for seed := uint64(1); seed <= *seeds; seed++ {
			began := time.Now()
			t, err := e.try(ctx, variant, seed)
			if err != nil {
				return err
			}
			rows = append(rows, t.row(truth, time.Since(began)))
			printRow(out, variant, fmt.Sprint(seed), rows[len(rows)-1], t.remark())
			if *verbose {
				t.printDetails(out)
			}
		}
		printRow(out, variant, "median", medians(rows), "")
	}
	return nil
}

func load(modelFile, dataFile string) (mcmc.Target, error) {
	m, err := model.Load(modelFile)
	if err != nil {
		return mcmc.Target{}, err
	}
	var names []string
	for _, v := range m.Observed {
		names = append(names, m.Variables[v].Name)
	}
	table, err := ingest.ReadTable(dataFile, names, ingest.Reading{})
	if err != nil {
		return mcmc.Target{}, err
	}
	p, err := posterior.New(m, table)
	if err != nil {
		return mcmc.Target{}, err
	}
	return p.Target(), nil
}

func (t trial) row(truth reference, elapsed time.Duration) []float64 {
	sampling := t.Counts.Evaluations
	least := math.Min(t.Verdict.ESSBulk.Value, t.Verdict.ESSTail.Value)
	return []float64{
		float64(t.mode), float64(t.warmup), float64(sampling), float64(t.mode + t.warmup + sampling),
		least, float64(sampling) / least, truth.largestGap(t.Summaries), elapsed.Seconds(),
	}
}

func printRow(out io.Writer, variant, seed string, r []float64, remark string) {
	fmt.Fprintf(out, "%-8s %6s %8.0f %8.0f %9.0f %9.0f %8.0f %9.0f %7.2f %7.1f  %s\n",
		variant, seed, r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], remark)
}

func medians(rows [][]float64) []float64 {
	result := make([]float64, len(rows[0]))
	for j := range result {
		var column []float64
		for _, row := range rows {
			column = append(column, row[j])
		}
		slices.Sort(column)
		result[j] = (column[len(column)/2] + column[(len(column)-1)/2]) / 2
	}
	return result
}
