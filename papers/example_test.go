package papers_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/lastro/lastro/papers"
)

// Every table of Maya's needs data. In a folder that has none, each cell gets the verdict no_data.
func ExampleReproduce() {
	dir, err := os.MkdirTemp("", "reproduction")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	summary, err := papers.Reproduce(context.Background(), papers.Options{From: dir, Out: dir}, "maya")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Totals.Rows[0])
	// Output: [Maya (2021) 215 0 0 215]
}

func ExampleFiscalLimit() {
	paper, err := papers.FiscalLimit("mendonca")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(paper.Published.Source, paper.Published.Median)
	// Output: Mendonça (2022), Table 3.1 123.5
}
