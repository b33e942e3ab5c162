package reports

import (
	"bytes"
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// sideFiles go beside a command's main output, each under its stem and a suffix.
type sideFiles []sideFile

type sideFile struct {
	suffix  string
	content []byte
}

func (f *sideFiles) addTable(suffix string, t *Table) {
	var b bytes.Buffer
	_ = t.WriteCSV(&b) // A buffer cannot fail.
	*f = append(*f, sideFile{suffix + ".csv", b.Bytes()})
}

func (f *sideFiles) addFigure(suffix string, figure chart.Figure) {
	d := chart.Draw(figure)
	*f = append(*f, sideFile{suffix + ".svg", d.SVG()}, sideFile{suffix + ".pdf", d.PDF()})
}

func (f sideFiles) write(out string) (written []string, err error) {
	for _, file := range f {
		path := strings.TrimSuffix(out, filepath.Ext(out)) + file.suffix
		if err := runs.CheckOutside(path); err != nil {
			return nil, err
		}
		if err := atomicfile.WriteBytes(path, file.content); err != nil {
			return nil, err
		}
		written = append(written, path)
	}
	return written, nil
}

func (out *ModelSimulated) addDensities(ctx context.Context, files *sideFiles, simulator *perturb.Simulator) error {
	densities, _, err := simulator.Densities(ctx)
	if err != nil {
		return err
	}
	table, figure := &Table{Columns: Columns("", "variable", "value", "density")}, chart.Figure{Title: "Densities", Caption: out.method}
	for k, d := range densities {
		for i, x := range d.X {
			table.Rows = append(table.Rows, []Cell{Text(out.variables[k]), anySize(x), anySize(d.Y[i])})
		}
		if d.X == nil {
			out.Notes = append(out.Notes, out.variables[k]+" does not vary, so it has no density")
		} else if len(figure.Panels) < fanPanels {
			figure.Panels = append(figure.Panels, chart.Panel{
				Title: title(out.model.Variables[simulator.Variables()[k]]), Y: chart.Axis{Scale: chart.Unlabelled, Zero: true}, Layers: []chart.Layer{chart.Line{X: d.X, Y: d.Y}},
			})
		}
	}
	if files.addTable("-densities", out.label(table)); figure.Panels != nil {
		files.addFigure("-densities", figure)
	}
	return nil
}

func (out *ModelSimulated) addResponses(ctx context.Context, files *sideFiles, s *perturb.Solution, simulator *perturb.Simulator, periods int) error {
	g, err := simulator.Generalised(ctx, periods)
	if err != nil {
		return err
	}
	sample := newSample(perturb.Simulation{Paths: out.Sample.Paths}, g.Troubles)
	if sample.Exploded > 0 {
		return badinput.Errorf("responses of %s: %s; nothing was written", out.model.Name, sample.Warnings[0])
	}
	if out.Sample.Cycled == 0 {
		out.Warnings = append(out.Warnings, sample.Warnings...)
	}
	table := &Table{Columns: Columns("", "shock", "variable", "period", "generalised", "generalised_error")}
	var byRegime [][]*mat.Dense
	for i := range s.Rules {
		byRegime, table.Columns = append(byRegime, s.Responses(i, periods)), append(table.Columns, Columns("", "regime_"+strconv.Itoa(i+1))...)
	}
	x := steps(periods)
	for k, shock := range out.model.Shocks {
		figure := chart.Figure{Title: "Responses to " + shock.Name, Caption: out.method + ". One standard deviation of " + shock.Name}
		for j, v := range simulator.Variables() {
			mean, errors := mat.Col(nil, j, g.Mean[k]), mat.Col(nil, j, g.Error[k])
			lasting := each(byRegime, func(r []*mat.Dense) []float64 { return mat.Col(nil, v, r[k]) })
			for t := range x {
				row := []Cell{Text(shock.Name), Text(out.variables[j]), Number(x[t], 0), anySize(mean[t]), anySize(errors[t])}
				table.Rows = append(table.Rows, append(row, each(lasting, func(y []float64) Cell { return anySize(y[t]) })...))
			}
			if j < fanPanels {
				figure.Panels = append(figure.Panels, responsePanel(out.model.Variables[v], generalisedLayers(x, mean, errors, lasting)...))
			}
		}
		files.addFigure("-responses-"+shock.Name, figure)
	}
	files.addTable("-responses", out.label(table))
	return nil
}

func generalisedLayers(x, mean, errors []float64, lasting [][]float64) []chart.Layer {
	edge := func(errorsAway float64) []float64 {
		return clean(floats.AddScaledTo(slices.Clone(mean), mean, errorsAway, errors))
	}
	layers := []chart.Layer{chart.Band{Name: "Two Monte Carlo errors", X: x, Low: edge(-2), High: edge(2), Color: chart.Grey}}
	for i, y := range lasting[:min(len(lasting), chart.Distinct-1)] {
		layers = append(layers, chart.Line{Name: "While regime " + strconv.Itoa(i+1) + " lasts", X: x, Y: clean(y), Color: chart.Nth(i), Dash: chart.Dashed})
	}
	return append(layers, chart.Line{Name: "Generalised", X: x, Y: clean(mean), Color: chart.Black})
}
