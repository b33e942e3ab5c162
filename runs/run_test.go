package runs

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
)

func TestOpenSaysWhatIsWrong(t *testing.T) {
	for manifest, want := range map[string]string{
		``:                                      "is not a run folder",
		`{"format_version": 2, "sampling": []}`: "format version 2",
		`{"format_version": 1, "model_f`:        "damaged",
		`{"name": "a web app"}`:                 "not Lastro's",
		`{"format_version": 1, "model_file": "../m.mod"}`:                                "damaged",
		`{"format_version": 1, "model_file": "m.mod", "parameters": ["a"], "truth": []}`: "damaged",
	} {
		dir := t.TempDir()
		if manifest != "" {
			if err := os.WriteFile(filepath.Join(dir, ManifestFile), []byte(manifest), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := Open(dir); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", manifest, err, want)
		}
	}
}

func TestSummaryKeepsEveryBitAndUndefinedValues(t *testing.T) {
	want := []Summary{{Parameter: "a", Mean: math.Nextafter(0.1, 1), SD: 1e-300, RHat: math.NaN(), MCSEMean: 3}}
	var text strings.Builder
	if err := WriteSummary(&text, want); err != nil || !strings.HasSuffix(text.String(), "\na,0,0.10000000000000002,1e-300,0,0,0,0,0,0,,0,0,3\n") {
		t.Fatalf("%v:\n%s", err, &text)
	}
	run := Run{Dir: t.TempDir(), Manifest: Manifest{Parameters: []string{"a"}}}
	if err := os.WriteFile(run.Path(SummaryFile), []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	if got, err := run.Summary(); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, %v", got, err)
	}
	run.Manifest.Parameters = []string{"b"}
	if _, err := run.Summary(); err == nil {
		t.Error("the summary of other parameters was accepted")
	}
}

func TestRevisionsAndMoves(t *testing.T) {
	nan := math.NaN()
	earlier, _ := data.NewTable(data.Year(2000), []string{"same", "x", "gone"}, [][]float64{{nan, 1, 1, 1}, {1, 2, 3, nan}, {nan, nan, nan, 1}})
	later, _ := data.NewTable(data.Year(2001), []string{"x", "same"}, [][]float64{{2.5, 1, 4, 5}, {1, 1, 1, nan}})
	const want = `[{x [2003 2004] [2001 2002] [2000] -2 2002} {gone [] [] [2003] 0 }]`
	if got := fmt.Sprint(revisions(earlier, later, nil, nil)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}

	// By hand: a move of 1 is half of an sd of 2, and twice the error of sqrt(0.3² + 0.4²).
	got, err := json.Marshal(moves(
		[]Summary{{Parameter: "a", Mean: 1, SD: 2, MCSEMean: 0.3}, {Parameter: "fixed", MCSEMean: nan}},
		[]Summary{{Parameter: "new"}, {Parameter: "a", Mean: 2, SD: 9, MCSEMean: 0.4}, {Parameter: "fixed"}}))
	const moved = `[{"parameter":"a","old_mean":1,"new_mean":2,"move_in_sd":0.5,"move_in_mcse":2},` +
		`{"parameter":"fixed","old_mean":0,"new_mean":0,"move_in_sd":null,"move_in_mcse":null}]`
	if err != nil || string(got) != moved {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestPublishedValues(t *testing.T) {
	for _, text := range []string{
		"# Table 4; as printed\nparameter,mean,sd,q05,q95\nrho,0.5,,0.4,0.7\npsi,2,0.5\n",
		"\ufeffQ05;Q95;Mean;SD;Parameter;\r\n;;;;;\r\n0,4;0,7;0,5;;rho;\r\n;;2;0,5; psi ;\r\n",
	} {
		p, err := ParsePublished("p.csv", []byte(text))
		if err != nil || fmt.Sprint(p) != "[{rho NaN 0.5 NaN 0.4 0.7} {psi NaN 2 0.5 NaN NaN}]" {
			t.Fatalf("%q gave %v, %v", text, p, err)
		}
		// A normal's 95% point is 1.645 sd above its mean.
		if !p[0].Reproduced(0.7) || p[0].Reproduced(0.39) || !p[1].Reproduced(2.82) || p[1].Reproduced(2.83) || p[0].Reproduced(math.NaN()) {
			t.Error("wrong verdicts")
		}
	}
	for text, want := range map[string]string{
		"parameter,maen\n":                  `p.csv:1: the columns are parameter, mode, mean, sd, q05, q95, not "maen"; did you mean "mean"?`,
		"parameter,mean\nrho,0,5\n":         `p.csv:2: "5" stands under no column`,
		"parameter,mean\nrho,1\nrho,2\n":    "p.csv:3: rho is listed twice",
		"parameter,mean\nrho,high\n":        `"high" is not a number`,
		"parameter,mean,q05,q95\na,1,2,0\n": "above its q95",
		"parameter,mean\n":                  "no published values",
	} {
		if _, err := ParsePublished("p.csv", []byte(text)); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// The series is 1, 2, and then 1, 2.5, 5.5, so its mean goes from 1.5 to 3.
func TestDemeaningIsNoRevision(t *testing.T) {
	earlier, _ := data.NewTable(data.Index(1), []string{"y"}, [][]float64{{-0.5, 0.5}})
	later, _ := data.NewTable(data.Index(1), []string{"y"}, [][]float64{{-2, -0.5, 2.5}})
	if got, want := fmt.Sprint(revisions(earlier, later, []float64{1.5}, []float64{3})), "[{y [3] [2] [] 0.5 2}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
