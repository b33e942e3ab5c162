package regress_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/regress"
)

// madeUp has a slope near -1 for six events, near 1 for six more, and then near -1 again.
func madeUp(text string) regress.Design {
	table, err := data.NewTable(data.Index(1), []string{"y", "x", "w"}, [][]float64{
		{-1.1, 2.1, -0.9, 1.1, -2.1, 0.9, 1.1, -1.9, 0.9, -1.1, 2.1, -0.9, -0.9, 1.9, -1.1, 0.9},
		{1, -2, 1, -1, 2, -1, 1, -2, 1, -1, 2, -1, 1, -2, 1, -1},
		{0, -1, 1, 0, 1, -2, 2, -3, 2, -1, 3, -2, 0, -1, 0, 0},
	})
	if err != nil {
		log.Fatal(err)
	}
	formula, err := regress.ParseFormula(text)
	if err != nil {
		log.Fatal(err)
	}
	design, err := formula.Design(table)
	if err != nil {
		log.Fatal(err)
	}
	return design
}

func ExampleLeastSquares() {
	fit, err := regress.LeastSquares(madeUp("y ~ x"))
	if err != nil {
		log.Fatal(err)
	}
	slope := fit.Coefficients[1]
	fmt.Printf("%.2f (%.2f)\n", slope.Value, slope.Robust)
	// Output: -0.23 (0.32)
}

func ExampleTwoStep() {
	fit, err := regress.TwoStep(madeUp("y ~ x"), madeUp("w ~ x"), "news in w")
	if err != nil {
		log.Fatal(err)
	}
	news := fit.Coefficients[2]
	fmt.Printf("%s: %.2f (%.2f)\n", news.Name, news.Value, news.Robust)
	// Output: news in w: 1.20 (0.24)
}

func ExampleSwitching() {
	fit, err := regress.Switching(context.Background(), madeUp("y ~ 0 + x"), regress.Search{Regimes: 2})
	if err != nil {
		log.Fatal(err)
	}
	for _, regime := range fit.Regimes {
		fmt.Printf("slope %.1f at %.0f events\n", regime.Coefficients[0].Value, regime.Events)
	}
	// Output:
	// slope -1.0 at 10 events
	// slope 1.0 at 6 events
}
