package reports_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
)

func TestVerdictNamesBoundsAndUnlearntParameters(t *testing.T) {
	// The data want rho = 0.9, beyond its bound; idle enters no equation; fixed cannot move.
	f := newProject(t, `var y; varexo e; parameters rho idle fixed; rho = 0.3; idle = 0; fixed = 1;
		model(linear); y = rho*y(-1) + fixed*e; end; shocks; var e; stderr 1; end; varobs y;
		estimated_params; rho, 0.3, , , uniform_pdf, , , 0, 0.5; idle, 0, , , normal_pdf, 0, 1;
		fixed, 1, 1, 1, normal_pdf, 1, 1; stderr e, 1, , , inv_gamma_pdf, 1, 1; end;`,
		asCSV("date,y", autoregression(5, 0.9, 200)), "").run(pipeline.Options{})
	f.complete()
	f.says("Converged", "Piled against a bound", "prior: rho at 0.5.", "Hardly moved", "close to the prior for idle.", "Laplace approximation is unreliable")

	f.Manifest.Simulated, f.Manifest.Truth = true, []float64{0.9, 0, 1, 9}
	f.Manifest.Series = []ingest.SeriesInfo{{Name: "embi", Stale: true, Warnings: []string{"embi stops in 2024-07."}}}
	f.rewrite()
	f.says("Simulated data", "Of the 4 true values, 2 lie", "Stale data", "stale series, whose later periods stay missing: embi", "embi stops in 2024-07.")
}

func TestAShortSingleChain(t *testing.T) {
	f := newProject(t, arModel, asCSV("date,y", autoregression(1, 0.7, 40)), "").run(pipeline.Options{Chains: 1, Draws: 10})
	f.complete()
	f.says("Not converged", "Do not quote", "Posterior distribution (not converged)", "10 draws in 1 chain", "The two halves of the single chain", f.Manifest.Problems[0])
}

func TestUnitRootsGapsAndMeasurementError(t *testing.T) {
	y := autoregression(6, 1, 60)
	y[20], y[21], y[59] = math.NaN(), math.NaN(), math.NaN()
	f := newProject(t, `var y; varexo e; model(linear); y = y(-1) + e; end; shocks; var e; stderr 1; var y; stderr 0.1; end; varobs y;
		estimated_params; stderr e, 1, , , inv_gamma_pdf, 1, 1; end; estimation(diffuse_filter);`, asCSV("date,y", y), "").run(pipeline.Options{})
	f.complete()
	f.says("no moments of an observable with a unit root", "infinite because of a unit root", "first differences", "Measurement error of y")
	near(t, "the count of observations", f.cell("tables/data.csv", "Observations", "y"), 57, 0)
	// A random walk is expected to cross a gap in a straight line.
	near(t, "the value in the gap", f.cell("figures/smoothed_series.csv", "value", "y", "Smoothed, at the mode", "2005Q1"), y[19]+(y[22]-y[19])/3, 0.1)
}

func TestALargeModelWithMoreShocksThanColours(t *testing.T) {
	const variables, shocks = 300, 14
	var declared, equations, sum strings.Builder
	for j := range shocks {
		fmt.Fprintf(&declared, "varexo e%d; shocks; var e%[1]d; stderr %g; end;\n", j, 0.1+0.02*float64(j))
		fmt.Fprintf(&sum, " + e%d", j)
	}
	for i := 1; i < variables; i++ {
		fmt.Fprintf(&declared, "var x%d;\n", i)
		fmt.Fprintf(&equations, "x%d = 0.9*x%d + 0.1*x0(-1);\n", i, i-1)
	}
	model := "var x0; parameters rho; rho = 0.5;\n" + declared.String() + "model(linear); x0 = rho*x0(-1)" + sum.String() + ";\n" +
		equations.String() + "end; varobs x0; estimated_params; rho, 0.5, , , beta_pdf, 0.5, 0.2; end;"
	f := newProject(t, model, asCSV("x0", autoregression(7, 0.5, 40)), "report = { variables = ['x299'] }").run(pipeline.Options{Draws: 50})
	f.complete()
	f.says("Other shocks", "Initial conditions and other shocks")
	total := 0.0
	for _, part := range []string{"e5", "e6", "e7", "e8", "e9", "e10", "e11", "e12", "e13", "Initial conditions and other shocks"} {
		total += f.cell("figures/decomposition.csv", "value", "x299", part, "40")
	}
	near(t, "the sum of the parts", total, f.cell("figures/decomposition.csv", "value", "x299", "Total", "40"), 1e-12)
}

func TestAPartThatFailsSaysWhyAndSparesTheRest(t *testing.T) {
	model := strings.NewReplacer("var y;", "var y late;", "+ e;", "+ e; late = y(-1);").Replace(arModel)
	f := newProject(t, model, asCSV("y", autoregression(1, 0.7, 40)), "report = { shocks = [{ name = 'e', unit = 'late' }] }").run(pipeline.Options{})
	f.says("Missing from this report", "does not move on impact", "Historical decomposition", "Forecasts after 40")
}

func TestChangesAndHistory(t *testing.T) {
	y := autoregression(1, 0.7, 44)
	p := newProject(t, arModel, asCSV("date,y", y[:40]), "")
	first := p.run(pipeline.Options{})
	first.says("no earlier converged run")
	y[3] += 9
	p.write("y.csv", asCSV("date,y", y))
	f := p.run(pipeline.Options{})
	f.complete()
	f.says("4 new observations and 1 revised observation", "Moved beyond Monte Carlo error", "stderr_e (+", "4 in 2010Q1 to 2010Q4")
	near(t, "the revision", f.cell("tables/revisions.csv", "Largest revision: Size", "y"), 9, 1e-12)
	near(t, "the first run's mean", f.cell("tables/past_runs.csv", first.Manifest.RunID+": Mean", "rho"), first.cell("summary.csv", "mean", "rho"), 0)
}

func (f finished) files() map[string]string {
	all := map[string]string{}
	err := fs.WalkDir(os.DirFS(f.Dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			all[name] = f.read(name)
		}
		return err
	})
	if err != nil {
		f.Fatal(err)
	}
	return all
}

func TestRebuildingFromTheFolderAloneGivesTheSameFiles(t *testing.T) {
	p := newProject(t, arModel, asCSV("date,y", autoregression(1, 0.7, 40)), "published = 'p.csv'")
	p.write("p.csv", "parameter,mean,sd\nrho,0.6,0.2\n")
	f := p.run(pipeline.Options{Out: t.TempDir()})
	p.write("mine", "kept")
	if err := errors.Join(os.Rename(filepath.Join(p.dir, "mine"), f.Path("figures/mine.txt")), os.RemoveAll(p.dir)); err != nil {
		t.Fatal(err)
	}
	before := f.files()

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := reports.Write(cancelled, f.Run); !errors.Is(err, context.Canceled) || !maps.Equal(before, f.files()) {
		t.Errorf("a cancelled rebuild gave %v, or changed the folder", err)
	}
	if err := errors.Join(os.RemoveAll(f.Path("tables")), os.Remove(f.Path("report.html")), os.Remove(f.Path("figures/trace.pdf"))); err != nil {
		t.Fatal(err)
	}
	f.rewrite()
	if !maps.Equal(before, f.files()) {
		t.Error("the rebuilt files differ")
	}
	f.says("1 of 1 reproduced")
	links := regexp.MustCompile(`href="((?:tables|figures)/[^"]*)"`).FindAllStringSubmatch(before["report.html"], -1)
	if len(links) < 40 || slices.ContainsFunc(links, func(m []string) bool { return before[m[1]] == "" }) {
		t.Errorf("one of the %d links leads nowhere", len(links))
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const text = `=1+1 </script><b id=x>a_b&c`
	model := strings.NewReplacer("var y;", `var y $\input{f}$ (long_name='`+text+`');`, `$\rho$`, `$\def\a{b}$`).Replace(arModel)
	p := newProject(t, model, asCSV("date,y", autoregression(1, 0.7, 40)), strings.ReplaceAll(`title = 'T'
published = 'p.csv'
report = { paper = 'T', in_paper = { mine = 'T' }, shocks = [{ name = 'e', label = 'T' }], figures = [
  { name = 'mine', title = 'T', note = 'T', panels = [{ title = 'T', lines = [{ of = ['y'], label = 'T' }] }] }] }`, "T", text))
	p.write("p.csv", "parameter,mean,sd\nrho,0.6,0.2\n"+text+",1,1\n")
	f := p.run(pipeline.Options{})
	f.says(text)
	banned := map[string][]string{
		".html": {"</script>", "<b id"}, ".svg": {"</script>", "b&c"}, ".md": {"<b id=x>"},
		".tex": {`\input`, `\def`, "a_b", "b&c"}, ".csv": {"\n=", ",=", `"=`},
	}
	for name, content := range f.files() {
		for _, b := range banned[filepath.Ext(name)] {
			if strings.Contains("\n"+content, b) && !strings.HasPrefix(name, "inputs") {
				t.Errorf("%s holds %q", name, b)
			}
		}
	}
}
