package config

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
)

const sample = `# Preços
[series.x]
source = "file"
path = 'dados\preços.csv'

[jobs.base]
title = "Inflação"
model = "m.mod"
start = "2000Q1"
end = "2019Q4"
demean = true
missing = ["2008Q4", "2010Q1:2010Q2"]
observables = { z = "x", a = "2 * x" }
sampler = { chains = 3, seed = 0 }

[jobs.base.priors]
rho = { family = "beta", mean = 0.5, sd = 0.1 }

[jobs.child]
extends = "base"
end = "latest"
demean = false
missing = ["2020Q2"]
observables.z = "3 * x"
observables.b = "x"
sampler.draws = 500
priors.rho = { family = "uniform", low = 0, high = 1 }
`

func mustParse(t *testing.T, content []byte) *File {
	t.Helper()
	f, err := parse("p.toml", content, Folder{Dir: "home"})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestExtendsOverridesKeyByKey(t *testing.T) {
	f := mustParse(t, []byte(sample))
	base, child := f.Jobs[0], f.Jobs[1]
	if base.End.Period != data.Quarter(2019, 4) || !base.Demean || len(base.Missing) != 2 || base.Sampler.Draws != 0 {
		t.Errorf("the child changed its parent: %+v", base)
	}
	if child.Model != "m.mod" || child.Start != data.Quarter(2000, 1) || !child.End.IsZero() || child.Demean || len(child.Missing) != 1 {
		t.Errorf("child = %+v", child)
	}
	if s := child.Sampler; s.Chains != 3 || s.Draws != 500 || s.Seed == nil || *s.Seed != 0 {
		t.Errorf("sampler = %+v", s)
	}
	if want := []ingest.Formula{{Name: "z", Text: "3 * x"}, {Name: "a", Text: "2 * x"}, {Name: "b", Text: "x"}}; !slices.Equal(child.Observables, want) {
		t.Errorf("observables = %v, want %v", child.Observables, want)
	}
	if p := child.Priors[0]; len(child.Priors) != 1 || p.Mean != nil || *p.High != 1 {
		t.Errorf("a prior is replaced whole, but got %+v", child.Priors)
	}
}

func TestPathsStartAtTheFile(t *testing.T) {
	f := mustParse(t, []byte(sample))
	got := []string{f.Series["x"].Path, f.Run.Out, f.Providers.Store}
	want := []string{filepath.Join("home", "dados", "preços.csv"), filepath.Join("home", "runs"), filepath.Join("home", "vintages")}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if !slices.Equal(f.Run.Jobs, []string{"base", "child"}) {
		t.Errorf("default jobs = %q", f.Run.Jobs)
	}
}

func TestResavedFilesReadTheSame(t *testing.T) {
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	var wide, latin []byte
	for _, u := range utf16.Encode([]rune("\ufeff" + crlf)) {
		wide = binary.LittleEndian.AppendUint16(wide, u)
	}
	for _, r := range sample {
		latin = append(latin, byte(r))
	}
	want := mustParse(t, []byte(sample))
	for name, content := range map[string][]byte{
		"BOM": []byte("\ufeff" + sample), "CRLF": []byte(crlf), "UTF-16": wide, "Latin-1": latin,
		"no-break spaces": []byte(strings.ReplaceAll(sample, " = ", "\u00a0=\u00a0")), "capitals": []byte(strings.Replace(sample, `"file"`, `"FILE"`, 1)),
	} {
		if got := mustParse(t, content); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestMistakesNameLineKeyAndCause(t *testing.T) {
	for _, c := range []struct{ old, typed, want string }{
		{`demean = true`, `demaen = true`, `p.toml:11: jobs.base.demaen: unknown key; did you mean "demean"?`},
		{`demean = true`, `Demean = true`, `p.toml:11: jobs.base.Demean: unknown key; did you mean "demean"?`},
		{`[jobs.child]`, `[job.child]`, `p.toml:19: job: unknown key; did you mean "jobs"?`},
		{`chains = 3`, `chain = 3`, `p.toml:14: jobs.base.sampler.chain: unknown key; did you mean "chains"?`},
		{`sd = 0.1`, `variance = 0.1`, `p.toml:17: jobs.base.priors.rho.variance: unknown key; the keys here are family, high,`},
		{`demean = true`, `demean = "yes"`, `p.toml:11: jobs.base.demean: this must be true or false`},
		{`chains = 3`, `chains = 2.5`, `p.toml:14: jobs.base.sampler.chains: this must be a whole number`},
		{`{ z = "x", a = "2 * x" }`, `["x"]`, `p.toml:13: jobs.base.observables: this must be a table`},
		{`chains = 3`, `chains = -3`, `p.toml:14: jobs.base.sampler.chains: -3 is not between 1 and 1000`},
		{`chains = 3`, `rhat = nan`, `jobs.base.sampler.rhat: NaN is not above 1`},
		{`chains = 3`, `name = "scm"`, `did you mean "smc"?`},
		{`"2000Q1"`, `"2000Q5"`, `p.toml:9: jobs.base.start: `},
		{`"2000Q1"`, `2000Q1`, `a period goes between quotes`},
		{`"2000Q1"`, `"2021Q1"`, `p.toml:10: jobs.base.end: 2019Q4 comes before the start, 2021Q1`},
		{`"m.mod"`, `“m.mod”`, `curly quotes`},
		{`"m.mod"`, `"models\m.mod"`, `write a path with /`},
		{`[jobs.child]`, "[jobs.empty]\n[jobs.child]", `jobs.empty: the job names no model`},
		{`extends = "base"`, `extends = "bass"`, `p.toml:20: jobs.child.extends: there is no job "bass"; did you mean "base"?`},
		{`extends = "base"`, `extends = "child"`, `extend one another`},
		{`[jobs.child]`, `[jobs."../child"]`, `a job's name is made of`},
		{`mean = 0.5, sd = 0.1`, `low = 0.2, high = 0.8, mass = 90`, `p.toml:17: jobs.base.priors.rho: mass is a fraction, not a percentage: write 0.9`},
		{`mean = 0.5, sd = 0.1`, `low = 0.2, high = 1.8, mass = 0.9`, `p.toml:17: jobs.base.priors.rho: `},
		{`mean = 0.5, sd = 0.1`, `mean = 0.5, high = 1`, `state a prior by`},
		{`"3 * x"`, `"3 * y"`, `p.toml:24: jobs.child.observables.z: `},
		{`source = "file"`, `source = "fyle"`, `p.toml:2: series.x: `},
		{`# Preços`, `run.jobs = ["chlid"]`, `p.toml:1: run.jobs: there is no job "chlid"; did you mean "child"?`},
	} {
		_, err := parse("p.toml", []byte(strings.Replace(sample, c.old, c.typed, 1)), Folder{})
		if err == nil || !strings.Contains(err.Error(), c.want) || !badinput.Is(err) {
			t.Errorf("%s:\n got %v\nwant %s", c.typed, err, c.want)
		}
	}
}

func TestLoadPrefersTheWorkingFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	f, err := Load("")
	if err != nil || f.Folder.FS == nil {
		t.Fatalf("with no file, got %+v, %v", f, err)
	}
	if _, err := Load(FileName); !badinput.Is(err) {
		t.Errorf("a named file that is absent gave %v", err)
	}
	if err := os.WriteFile(FileName, []byte(sample), 0o644); err != nil {
		t.Fatal(err)
	}
	if f, err = Load(""); err != nil || f.Jobs[0].Name != "base" {
		t.Errorf("with a file, got %+v, %v", f, err)
	}
}

// The expected bounds and masses are those of Amaral's Table 4.
func TestBuiltinPriorsMeetTable4(t *testing.T) {
	f, err := Builtin()
	if err != nil {
		t.Fatal(err)
	}
	j, err := f.Job("amaral")
	if err != nil || len(j.Priors) != 16 {
		t.Fatalf("%d priors, %v", len(j.Priors), err)
	}
	for i, want := range map[int][3]float64{0: {1.5, 3.5, 0.99}, 1: {-1, 1, 0.95}, 5: {0.5, 0.99, 0.95}, 11: {0, 0.035, 0.999}} {
		p, err := j.Priors[i].Distribution()
		if err != nil {
			t.Fatal(err)
		}
		if tail := 1 - p.CDF(want[1]); math.Abs(tail-(1-want[2])/2) > 1e-8 {
			t.Errorf("%s has %v above %v", j.Priors[i].Parameter, tail, want[1])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte("[[jobs]]\n[[jobs.a.priors]]\nrun = 3"))
	f.Fuzz(func(t *testing.T, content []byte) {
		if _, err := parse("p.toml", content, Folder{}); err != nil && (!badinput.Is(err) || !strings.HasPrefix(err.Error(), "p.toml")) {
			t.Errorf("an error that does not blame the file: %v", err)
		}
	})
}
