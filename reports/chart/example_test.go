package chart_test

import (
	"bytes"
	"fmt"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/reports/chart"
)

func ExampleDraw() {
	x, axis := chart.Dates(data.Quarter(2020, 1), 3)
	drawing := chart.Draw(chart.Figure{Title: "Forecast", Panels: []chart.Panel{{
		Title: "Inflation, " + chart.Math(`\pi`, "pi"), X: axis, Layers: []chart.Layer{
			chart.Band{Name: "90% band", X: x, Low: []float64{3, 2, 1.5}, High: []float64{5, 5, 5}},
			chart.Line{Name: "Median", X: x, Y: []float64{4, 3.5, 3.2}},
		},
	}}})
	fmt.Println(x, bytes.Contains(drawing.SVG(), []byte("90% band")), string(drawing.PDF()[:8]))
	// Output: [2020 2020.25 2020.5] true %PDF-1.4
}
