package calibrate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lastro/lastro/sovereign"
	"github.com/lastro/lastro/sovereign/calibrate"
)

func ExampleRun() {
	start, err := sovereign.Preset("endowment")
	if err != nil {
		log.Fatal(err)
	}
	start.ZNodes, start.DebtNodes, start.TasteDebt, start.Quarters = 9, 40, 5e-4, 50_000
	found, err := calibrate.Run(context.Background(), calibrate.Problem{
		Start: start, Free: []string{"sigma_z"}, Targets: []calibrate.Target{{Name: "sd_output", Value: 2}}, Rounds: 10,
	})
	if err != nil {
		log.Fatal(err)
	}
	fit, _ := found.Fit.Get("sd_output")
	fmt.Printf("%s %.1f\n", fit.Name, fit.Value)
	// Output: sd_output 2.0
}
