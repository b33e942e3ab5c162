package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
)

// A run is what X-13 left in its output folder.
type run struct {
	first                        data.Period
	seasonal, adjusted, combined []float64 // D10, D11 and D16, in full precision
	outliers, forecasts          []float64 // A8 and B1.A, as rounded for print; either may be absent
}

var (
	savedRow   = regexp.MustCompile(`(?m)^(\d{4})(\d\d)\s+(\S+)`)
	tableTitle = regexp.MustCompile(`(?m)^ [A-G] \d+(?:\.[A-Z]+)? `)
	printedRow = regexp.MustCompile(`(?m)^  \d{4}((?:\s+\d+\.\d*)+)`)
)

func readRun(dir string) (*run, error) {
	d10, err10 := readFile(dir, ".d10")
	d11, err11 := readFile(dir, ".d11")
	d16, err16 := readFile(dir, ".d16")
	printed, err := readFile(dir, ".out")
	if err := cmp.Or(err10, err11, err16, err); err != nil {
		return nil, err
	}
	first := savedRow.FindStringSubmatch(d10)
	if first == nil {
		return nil, fmt.Errorf("the .d10 file in %s has no rows", dir)
	}
	r := &run{
		first:    data.Month(int(number(first[1])), int(number(first[2]))),
		seasonal: savedTable(d10), adjusted: savedTable(d11), combined: savedTable(d16),
		outliers: printedTable(printed, " A 8 "), forecasts: printedTable(printed, " B 1.A "),
	}
	floats.Scale(0.01, r.outliers)
	return r, nil
}

func readFile(dir, ext string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	for _, e := range entries {
		if filepath.Ext(e.Name()) == ext {
			content, err := os.ReadFile(filepath.Join(dir, e.Name()))
			return string(content), err
		}
	}
	return "", fmt.Errorf("%s has no %s file", dir, ext)
}

func number(text string) float64 {
	v, _ := strconv.ParseFloat(text, 64) // A zero makes the comparison fail, as it is not a valid factor.
	return v
}

func savedTable(text string) []float64 {
	var values []float64
	for _, row := range savedRow.FindAllStringSubmatch(text, -1) {
		values = append(values, number(row[3]))
	}
	return values
}

// printedTable reads a table of whole years, each of which ends in a total or an average.
func printedTable(text, title string) []float64 {
	_, table, _ := strings.Cut(text, "\n"+title)
	var values []float64
	for _, row := range printedRow.FindAllStringSubmatch(tableTitle.Split(table, 2)[0], -1) {
		cells := strings.Fields(row[1])
		for _, cell := range cells[:len(cells)-1] {
			values = append(values, number(cell))
		}
	}
	return values
}
