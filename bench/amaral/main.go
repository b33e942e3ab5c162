// Command amaral sets a scorecard's cells of Amaral's Tables 6-16 and 18-23 against a separate solver's.
//
//	estimate reproduce amaral --from DIR --out OUT
//	go run ./bench/amaral OUT/scorecard.csv amaral_switching_published.csv
//
// It prints each table's gaps in combined Monte Carlo errors, over the cells with phi_pi above 1. The exit
// code is 1 if any is beyond four, but in Tables 16, 22 and 23, whose paths cycle.
package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/reports"
)

const (
	allowed = 4
	// rounding is half a unit of the reference's last digit.
	rounding = 0.0005
)

var patternOnly = []int{16, 22, 23}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: amaral SCORECARD REFERENCE")
	}
	if err := run(os.Args[1], os.Args[2], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// read returns the named columns of a file.
func read(path string, names ...string) ([][]string, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	records, err := csv.NewReader(f).ReadAll()
	if err != nil || len(records) < 2 {
		return nil, errors.Join(fmt.Errorf("%s is not a table", path), err)
	}
	rows := make([][]string, len(records)-1)
	for _, name := range names {
		column := slices.Index(records[0], name)
		if column < 0 {
			return nil, fmt.Errorf("%s has no column %s", path, name)
		}
		for i := range rows {
			rows[i] = append(rows[i], records[i+1][column])
		}
	}
	return rows, nil
}

// number is NaN for an empty cell.
func number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

type estimate struct{ mean, error float64 }

// gap is in combined errors, and infinite where only one has a number.
func (e estimate) gap(other estimate) float64 {
	beyond := math.Abs(e.mean-other.mean) - rounding
	switch {
	case beyond <= 0, math.IsNaN(e.mean) && math.IsNaN(other.mean):
		return 0
	case math.IsNaN(beyond + e.error + other.error):
		return math.Inf(1)
	}
	return beyond / math.Hypot(e.error, other.error)
}

// A cell is a row of the reference.
type cell struct {
	table                                                    int
	variable, statistic, sample, rule, phiPi, phiI, gammaTau string
}

// name is the scorecard's.
func (c cell) name() string {
	switch {
	case c.table > 13:
		return fmt.Sprintf("Table %d, rule %s phi_pi=%s gamma_tau=%s", c.table, c.rule, c.phiPi, c.gammaTau)
	case c.table > 7:
		return fmt.Sprintf("Table %d, %s phi_pi=%s phi_i=%s", c.table, c.variable, c.phiPi, c.phiI)
	}
	words := strings.NewReplacer("all", "all quarters", "i_positive", "positive rate", "dss", "steady state")
	return fmt.Sprintf("Table %d, %s rule %s %s", c.table, c.variable, c.rule, words.Replace(c.sample+" "+c.statistic))
}

func run(scorecard, reference string, out io.Writer) error {
	rows, err := read(scorecard, "paper", "exhibit", "cell", "ours", "error")
	if err != nil {
		return err
	}
	ours := map[string]estimate{}
	for _, r := range rows {
		if r[0] == "amaral" {
			ours[r[1]+", "+r[2]] = estimate{number(r[3]), number(r[4])}
		}
	}
	rows, err = read(reference, "table", "variable", "statistic", "sample", "rule", "phi_pi", "phi_i", "gamma_tau", "reference", "reference_se")
	if err != nil {
		return err
	}
	gaps := map[int][]float64{}
	var misses []error
	for _, r := range rows {
		c := cell{int(number(r[0])), r[1], r[2], r[3], r[4], r[5], r[6], r[7]}
		e, ok := ours[c.name()]
		if !ok {
			return fmt.Errorf("%s lacks %s", scorecard, c.name())
		}
		if c.phiPi == "1" {
			continue
		}
		gap := e.gap(estimate{number(r[8]), number(r[9])})
		if gaps[c.table] = append(gaps[c.table], gap); gap > allowed && !slices.Contains(patternOnly, c.table) {
			misses = append(misses, fmt.Errorf("%s: %v is %.1f errors from %s", c.name(), e.mean, gap, r[8]))
		}
	}
	return errors.Join(append(misses, summary(gaps).WriteText(out))...)
}

func summary(gaps map[int][]float64) *reports.Table {
	t := &reports.Table{Columns: reports.Columns("", "Table", "Cells", "Largest gap", "Beyond four")}
	for _, table := range slices.Sorted(maps.Keys(gaps)) {
		all := gaps[table]
		beyond := slices.DeleteFunc(slices.Clone(all), func(gap float64) bool { return gap <= allowed })
		t.Rows = append(t.Rows, []reports.Cell{
			reports.Number(float64(table), 0), reports.Number(float64(len(all)), 0), reports.Number(slices.Max(all), 1), reports.Number(float64(len(beyond)), 0),
		})
	}
	return t
}
