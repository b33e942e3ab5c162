// Command x11 sets Lastro's X-11 against a multiplicative monthly run of X-13ARIMA-SEATS.
//
//	go run ./bench/x11 DIR
//
// DIR holds the run's printed output (.out) and its saved tables .d10, .d11 and .d16.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: x11 DIR")
	}
	r, err := readRun(os.Args[1])
	if err == nil {
		err = compare(r)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func compare(r *run) error {
	n := len(r.seasonal)
	if len(r.adjusted) != n || len(r.combined) != n {
		return errors.New("the saved tables differ in length")
	}
	raw := floats.MulTo(make([]float64, n), r.adjusted, r.combined)
	// X-13 hands its X-11 step the series without calendar effects and outliers (table B1).
	prior := floats.MulTo(make([]float64, n), r.adjusted, r.seasonal)
	if len(r.outliers) == n {
		floats.Div(prior, r.outliers)
	}
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(out, "our input\tagainst\trms %\tlargest %")
	for _, c := range []struct {
		input, against string
		x, want        []float64
	}{
		{"X-13's prior-adjusted series and forecasts", "seasonal factors (D10)", slices.Concat(prior, r.forecasts), r.seasonal},
		{"X-13's prior-adjusted series", "seasonal factors (D10)", prior, r.seasonal},
		{"the raw series", "seasonal factors (D10)", raw, r.seasonal},
		{"the raw series", "seasonal and calendar factors (D16)", raw, r.combined},
	} {
		factors, err := seasonalFactors(monthly{r.first, c.x})
		if err != nil {
			return err
		}
		gap := floats.DivTo(make([]float64, n), factors[:n], c.want)
		floats.AddConst(-1, gap)
		fmt.Fprintf(out, "%s\t%s\t%.3f\t%.3f\n", c.input, c.against,
			100*floats.Norm(gap, 2)/math.Sqrt(float64(n)), 100*floats.Norm(gap, math.Inf(1)))
	}
	return out.Flush()
}

// monthly is the Source of one series.
type monthly struct {
	first  data.Period
	values []float64
}

func (m monthly) Series(context.Context, ingest.SeriesSpec) (data.Series, ingest.Origin, error) {
	s := data.Series{Values: m.values}
	for i := range m.values {
		s.Periods = append(s.Periods, m.first.Add(i))
	}
	return s, ingest.Origin{}, nil
}

func seasonalFactors(x monthly) ([]float64, error) {
	table, _, err := ingest.Build(context.Background(), ingest.Recipe{
		Series:      map[string]ingest.SeriesSpec{"x": {Source: "saved", ID: "x"}},
		Observables: []ingest.Formula{{Name: "factors", Text: "x / x11_multiplicative(x)"}},
	}, x)
	if err != nil {
		return nil, err
	}
	factors, _ := table.Column("factors")
	return factors, nil
}
