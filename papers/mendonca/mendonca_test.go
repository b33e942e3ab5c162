package mendonca

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/internal/studytest"
)

func TestWithoutData(t *testing.T) {
	r := studytest.Run(t, Paper(), "")
	for _, row := range r.Rows {
		if strings.HasPrefix(row.Cell, "program") && row.Verdict != study.Reproduced || (row.Cell == meanDebtCell) != (row.Verdict == study.NoData) {
			t.Errorf("%+v", row)
		}
	}
	if row := studytest.Row(t, r, "Table 3.1", "printed calibration: productivity high"); row.Verdict != study.Differs {
		t.Errorf("%+v", row)
	}
	page, err := os.ReadFile(r.Report)
	if err != nil || !strings.Contains(string(page), "Her inflation bias does not come out") {
		t.Errorf("the report must say that her bias is not found: %v", err)
	}
	studytest.Figures(t, r, strings.Fields("3_1 3_2 3_3 5_1 5_2 5_3 5_4 5_5 a_1 a_2")...)
}

// Under the simple rule 1, the Euler equation and the rule give a bias in closed form.
func TestTheBiasIsThatOfTheMeanProbability(t *testing.T) {
	solution, err := ergodic.Economy{File: modelFile, Defines: strings.Fields(experiments[literalRisk].defines)}.Solve()
	if err != nil {
		t.Fatal(err)
	}
	o, err := ergodic.Means(t.Context(), solution, ergodic.Chains(new(study.Sheet), 20_000), []ergodic.Measure{measures[inflation], ergodic.Scaled("", "PD", 1)})
	if err != nil {
		t.Fatal(err)
	}
	const delta, lambdaPi = 0.05, 1.99
	bias, probability := o.Results[0].Mean, o.Results[1]
	if want := 400 * delta * (probability.Mean - probability.Steady) / (lambdaPi - 1); !(math.Abs(bias/want-1) < 0.03) {
		t.Errorf("the bias is %v; want %v", bias, want)
	}
}

// The model file's coefficients were estimated from the same series by a separate NumPy program.
func TestTheVAROnRawSeries(t *testing.T) {
	from := t.TempDir()
	if err := os.CopyFS(filepath.Join(from, "fred"), os.DirFS(testenv.Shared(t, "data/fred"))); err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(filepath.Join(from, "atlantafed"), os.DirFS(testenv.Shared(t, "data-as-saved"))); err != nil {
		t.Fatal(err)
	}
	p := study.Paper{Name: name, Published: "# None.\nexhibit,cell,published\n", Sections: []study.Section{{Title: "VAR", Run: foreignBlock}}}
	rows := studytest.Table(t, studytest.Run(t, p, from), "us_var")
	if len(rows) != 15 || len(rows[0]) != 4 {
		t.Fatalf("%q", rows)
	}
	for _, row := range rows {
		if math.Abs(studytest.Number(t, row[1])-studytest.Number(t, row[2])) > 1e-6 {
			t.Errorf("%q", row)
		}
	}
}

func TestTheVARRecoversSimulatedCoefficients(t *testing.T) {
	const n = 20_000
	random := rand.New(rand.NewPCG(1, 2))
	y, p, i := make([]float64, n), make([]float64, n), make([]float64, n)
	for k := 1; k < n; k++ {
		y[k] = 0.8*y[k-1] - 0.1*i[k-1] + random.NormFloat64()
		p[k] = 0.4*y[k] + 0.3*p[k-1] + 2*random.NormFloat64()
		i[k] = -0.2*p[k] + 0.15*y[k-1] + 0.6*i[k-1] + 0.5*random.NormFloat64()
	}
	table, err := data.NewTable(data.Quarter(1000, 1), []string{"y", "p", "i"}, [][]float64{y, p, i})
	if err != nil {
		t.Fatal(err)
	}
	estimates, err := fitVAR(table)
	if err != nil || len(estimates) != 15 {
		t.Fatal(estimates, err)
	}
	want := map[string]float64{
		"a1_yy": 0.8, "a1_yi": -0.1, "a0_py": -0.4, "a1_pp": 0.3, "a0_ip": 0.2, "a1_iy": 0.15, "a1_ii": 0.6,
		"sigma_ystar": 1, "sigma_pistar": 2, "sigma_istar": 0.5,
	}
	for _, c := range estimates {
		if math.Abs(c.value-want[c.name]) > 0.06 {
			t.Errorf("%s is %v; want %v", c.name, c.value, want[c.name])
		}
	}
}
