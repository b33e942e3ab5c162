package runs

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// runIn runs a program in the folder of an exported file, and returns the words that it prints.
func runIn(t *testing.T, file, program string, args ...string) []string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	cmd.Dir, cmd.Stderr = filepath.Dir(file), &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &complaints)
	}
	return strings.Fields(string(out))
}

func runR(t *testing.T, file, script string) []string {
	t.Helper()
	words := runIn(t, file, "Rscript", "-e", `if (requireNamespace("posterior")) {`+script+`} else cat("absent")`)
	if slices.Contains(words, "absent") {
		testenv.Missing(t, "R's posterior package")
	}
	return words
}

func runOctave(t *testing.T, file, script string) []string {
	t.Helper()
	return runIn(t, file, "octave", "--no-gui", "--norc", "--quiet", "--eval", "load('out.mat');\n"+script)
}

func numbers(t *testing.T, words []string) []float64 {
	t.Helper()
	values := make([]float64, len(words))
	for i, word := range words {
		var err error
		values[i], err = strconv.ParseFloat(word, 64)
		check(t, err)
	}
	return values
}

func TestRGivesOurDiagnostics(t *testing.T) {
	s, _ := newRun(t, awkward, 4, 2001, autoregress)
	s.Thin = 2 // R must not mind the gaps in .iteration.
	got := numbers(t, runR(t, mustWrite(t, s, "csv")[0], `
d <- posterior::as_draws_df(read.csv("out.csv", check.names = FALSE))
s <- posterior::summarise_draws(d, "mean", "rhat", "ess_bulk", "ess_tail")
cat(sprintf("%.17g", t(sapply(s[-1, -1], as.numeric))))`))
	var want []float64
	for _, name := range awkward {
		chains, err := s.Draws.Column(name)
		check(t, err)
		for c, chain := range chains {
			chains[c] = nil
			for pair := range slices.Chunk(chain, 2) {
				chains[c] = append(chains[c], pair[0])
			}
		}
		ours := mcmc.Summarize(name, chains)
		want = append(want, ours.Mean, ours.RHat.Value, ours.ESSBulk.Value, ours.ESSTail.Value)
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 }) {
		t.Errorf("R gives %v, and we give %v", got, want)
	}
}

func TestOctaveReadsEveryBit(t *testing.T) {
	s, _ := newRun(t, awkward, 3, 40, anyBits)
	s.Thin = 7
	words := runOctave(t, mustWrite(t, s, "mat")[0],
		`printf('%s ', names{:}, run_id); printf('%.17g ', simulated, converged, [chain iteration lp draws]');`)
	texts := len(awkward) + 1
	if !slices.Equal(words[:texts], append(slices.Clone(awkward), "r1")) {
		t.Errorf("Octave reads the texts %q", words[:texts])
	}
	want := append([]float64{1, 0}, slices.Concat(readBack(t, s, "csv").rows...)...)
	if !slices.Equal(numbers(t, words[texts:]), want) {
		t.Error("Octave reads other numbers than the CSV file has")
	}
}

// solvable returns draws of the given model, whose parameters are a persistence and a mean. Half of
// them repeat the one before.
func solvable(t *testing.T, path string) *exporter {
	t.Helper()
	m, err := model.Load(path)
	check(t, err)
	observables, err := data.NewTable(data.Quarter(2000, 1), []string{"y", "z"}, [][]float64{{1, 2, 4}, {0, 1, -1}})
	check(t, err)
	p, err := posterior.New(m, observables)
	check(t, err)
	s, _ := newRun(t, []string{"rho", "mu"}, 2, 3*batchDraws+1, func(r *rand.Rand, theta []float64) {
		if theta[0] == 0 || r.IntN(2) == 0 {
			theta[0], theta[1] = 0.05+0.9*r.Float64(), 2+r.NormFloat64()
		}
	})
	s.stateSpaces = newStateSpaces(p)
	return s
}

func TestOctaveSimulatesFromTheMatrices(t *testing.T) {
	s := solvable(t, "testdata/closed_form.mod")
	script, err := os.ReadFile("testdata/closed_form.m")
	check(t, err)
	if got := runOctave(t, mustWrite(t, s, "mat")[0], string(script)); !slices.Equal(got, []string{strconv.Itoa(s.Len())}) {
		t.Errorf("Octave checked %v draws of %d", got, s.Len())
	}
}

func TestMatricesAsColumns(t *testing.T) {
	s := solvable(t, "testdata/closed_form.mod")
	for _, format := range []string{"csv", "parquet", "arrow"} {
		got := readBack(t, s, format)
		for _, row := range got.rows {
			at := func(name string) float64 { return row[slices.Index(got.names, name)] }
			gain := 1 / (1 - 0.9*at("rho"))
			for name, want := range map[string]float64{
				"transition[y,x]": at("rho") * gain, "transition[z,x]": 1, "transition[x,z]": 0, "impact[y,e]": gain,
				"steady_state[y]": at("mu"), "shock_factor[u,e]": 1.2, "shock_factor[e,u]": 0, "error_cov[y,y]": 0.01,
			} {
				if math.Abs(at(name)-want) > 1e-12 {
					t.Fatalf("%s: %s is %v, want %v", format, name, at(name), want)
				}
			}
		}
	}
	stan := readExport(t, mustWrite(t, s, "stan-csv")[1])
	if got := stan.rows[0][slices.Index(stan.names, "shock_factor.2.1")]; math.Abs(got-1.2) > 1e-12 {
		t.Errorf("stan-csv: shock_factor.2.1 is %v", got)
	}
}

func TestAModelWithoutStates(t *testing.T) {
	path := filepath.Join(t.TempDir(), "static.mod")
	check(t, os.WriteFile(path, []byte(`var y; varexo e; parameters rho mu; rho = 0.5; mu = 2;
model; y = mu + rho*e; end; shocks; var e = 1; end; varobs y;
estimated_params; rho, 0.5, , , beta_pdf, 0.5, 0.2; mu, 2, , , normal_pdf, 2, 1; end;`), 0o600))
	s := solvable(t, path)
	got := runOctave(t, mustWrite(t, s, "mat")[0], `assert(impact(:), draws(:, 1), 1e-12); printf('%d ', size(transition));`)
	if want := []string{"1", "0", strconv.Itoa(s.Len())}; !slices.Equal(got, want) {
		t.Errorf("transition has the size %v, want %v", got, want)
	}
}

func TestAnUnsolvableDrawIsNamed(t *testing.T) {
	s, _ := newRun(t, []string{"rho", "mu"}, 1, 9, func(_ *rand.Rand, theta []float64) { theta[0] += 0.3 })
	s.stateSpaces = solvable(t, "testdata/closed_form.mod").stateSpaces
	if _, err := writeExport(t.Context(), s, "csv", filepath.Join(t.TempDir(), "out")); err == nil || !strings.Contains(err.Error(), "chain 1, iteration 4") {
		t.Error(err)
	}
}
