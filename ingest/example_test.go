package ingest_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/lastro/lastro/ingest"
)

// The folder holds seven months of made-up inflation. The quarter that is not complete is left out.
func ExampleBuild() {
	recipe := ingest.Recipe{
		Series: map[string]ingest.SeriesSpec{
			"ipca": {Source: "bcb", ID: "433", Frequency: "monthly", Range: []float64{-3, 10}},
		},
		Observables: []ingest.Formula{{Name: "pi", Text: "4 * quarterly_sum(ipca)"}},
	}
	table, series, err := ingest.Build(context.Background(), recipe, ingest.Folder("testdata/simulated"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(series[0].Name, "runs from", series[0].First, "to", series[0].Last)
	if err := table.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ipca runs from 2024-01 to 2024-07
	// date,pi
	// 2024Q1,6
	// 2024Q2,4
}

// The file is made up, and saved as a Brazilian spreadsheet would: semicolons, decimal commas, newest first.
func ExampleReadSeries() {
	series, err := ingest.ReadSeries("testdata/simulated/accounts.csv", "consumo", ingest.Reading{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(series.Name, series.Periods, series.Values)
	// Output: Consumo das famílias [2023Q4 2024Q1 2024Q2] [640.5 652.25 NaN]
}

func ExampleReadTable() {
	table, err := ingest.ReadTable("testdata/simulated/accounts.csv", []string{"pib"}, ingest.Reading{})
	if err != nil {
		log.Fatal(err)
	}
	if err := table.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// date,pib
	// 2023Q4,1000
	// 2024Q1,1012.5
	// 2024Q2,1020.75
}
