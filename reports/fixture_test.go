package reports_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func fileText(path string) string { return string(must(os.ReadFile(path))) }

// A project is a folder with a model, its observables and a job called test.
type project struct {
	*testing.T
	dir string
}

// newProject writes the files. The settings continue the table [jobs.test].
func newProject(t *testing.T, model, observables, settings string) project {
	p := project{t, t.TempDir()}
	p.write("m.mod", model)
	p.write("y.csv", observables)
	p.write("pipeline.toml", "[jobs.test]\nmodel = 'm.mod'\ndata = 'y.csv'\n"+settings)
	return p
}

func (p project) write(name, content string) {
	if err := os.WriteFile(filepath.Join(p.dir, name), []byte(content), 0o644); err != nil {
		p.Fatal(err)
	}
}

func (p project) run(o pipeline.Options) finished {
	p.Helper()
	o.Config = filepath.Join(p.dir, "pipeline.toml")
	return runJob(p.T, o, "test")
}

func runJob(t testing.TB, o pipeline.Options, name string) finished {
	t.Helper()
	all, err := pipeline.New(o)
	if err != nil {
		t.Fatal(err)
	}
	jobs, err := all.Jobs(name)
	if err != nil {
		t.Fatal(err)
	}
	return finish(t, jobs[0])
}

func finish(t testing.TB, job *pipeline.Job) finished {
	t.Helper()
	result, err := job.Run(t.Context())
	if err != nil && !errors.Is(err, pipeline.ErrNotConverged) {
		t.Fatal(err)
	}
	run, err := runs.Open(result.Dir)
	if err != nil {
		t.Fatal(err)
	}
	return finished{t, run}
}

// A finished run has its report.
type finished struct {
	testing.TB
	*runs.Run
}

func (f finished) rewrite() {
	f.Helper()
	if err := reports.Write(f.Context(), f.Run); err != nil {
		f.Fatal(err)
	}
}

func (f finished) read(name string) string { return fileText(f.Path(name)) }

func (f finished) page() *html.Node {
	page, err := html.Parse(strings.NewReader(f.read(runs.ReportFile)))
	if err != nil {
		f.Fatal(err)
	}
	return page
}

// text returns what the report says.
func (f finished) text() string {
	var b strings.Builder
	for n := range f.page().Descendants() {
		if n.Type == html.TextNode && n.Parent.Data != "style" {
			b.WriteString(n.Data + "\n")
		}
	}
	return b.String()
}

func (f finished) says(phrases ...string) {
	f.Helper()
	text := f.text()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			f.Errorf("the report does not say %q; it begins\n%.2500s", phrase, strings.Join(strings.Fields(text), " "))
		}
	}
}

// complete fails if a part of the report failed, or if it shows an undefined number.
func (f finished) complete() {
	f.Helper()
	text := f.text()
	for _, phrase := range []string{"Missing from this report", "NaN", "Inf\n", "%!"} {
		if _, after, found := strings.Cut(text, phrase); found {
			f.Errorf("the report says %s%.400s", phrase, after)
		}
	}
}

// cell returns the number in a CSV file's column, on the first row that starts with the given cells.
func (f finished) cell(file, column string, start ...string) float64 {
	f.Helper()
	rows, err := csv.NewReader(strings.NewReader(f.read(file))).ReadAll()
	if err != nil {
		f.Fatal(err)
	}
	i := slices.IndexFunc(rows, func(row []string) bool { return slices.Equal(row[:len(start)], start) })
	j := slices.Index(rows[0], column)
	if i < 0 || j < 0 {
		f.Fatalf("%s has no %q in a row %q; its columns are %q", file, column, start, rows[0])
	}
	v, err := strconv.ParseFloat(rows[i][j], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// autoregression simulates y = rho y(-1) + e.
func autoregression(seed uint64, rho float64, n int) []float64 {
	r := rand.New(rand.NewPCG(seed, 7))
	y := make([]float64, n)
	for t := range y {
		y[t] = rho*y[max(t-1, 0)] + r.NormFloat64()
	}
	return y
}

// asCSV writes columns under the header, with quarters from 2000Q1 if that starts with a date.
func asCSV(header string, columns ...[]float64) string {
	lines := []string{header}
	for t := range columns[0] {
		var cells []string
		if strings.HasPrefix(header, "date") {
			cells = append(cells, data.Quarter(2000, 1).Add(t).String())
		}
		for _, c := range columns {
			cells = append(cells, strings.TrimPrefix(fmt.Sprint(c[t]), "NaN"))
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, "\n") + "\n"
}

const arModel = `
var y; varexo e; parameters rho $\rho$; rho = 0.5;
model(linear); y = rho*y(-1) + e; end;
shocks; var e; stderr 1; end;
varobs y;
estimated_params; rho, 0.5, , , beta_pdf, 0.5, 0.2; stderr e, 1, , , inv_gamma_pdf, 1, 1; end;
`
