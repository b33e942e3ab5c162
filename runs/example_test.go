package runs_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lastro/lastro/runs"
)

// A stored run of an AR(1) on simulated data serves as the example.
const stored = "../pipeline/testdata/format-1/run"

func ExampleOpen() {
	run, err := runs.Open(stored) // or a job's folder, such as runs/maya
	if err != nil {
		log.Fatal(err)
	}
	draws, err := run.Draws()
	if err != nil {
		log.Fatal(err)
	}
	defer draws.Close()
	rho, err := draws.Column("rho")
	fmt.Println(run.Manifest.Job, draws.Names(), len(rho), "chains of", len(rho[0]), err)
	// Output: ar [rho stderr_e] 2 chains of 500 <nil>
}

func ExampleRun_Export() {
	run, err := runs.Open(stored)
	if err != nil {
		log.Fatal(err)
	}
	dir, _ := os.MkdirTemp("", "export")
	defer os.RemoveAll(dir)
	written, err := run.Export(context.Background(), runs.Export{Path: filepath.Join(dir, "draws.parquet"), Thin: 10})
	fmt.Println(written.Lengths, err)
	// Output: [50 50] <nil>
}
