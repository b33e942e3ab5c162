package sovereign

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/badinput"
)

func fromText(t *testing.T, text string) (Parameters, []string, error) {
	path := filepath.Join(t.TempDir(), "p.toml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	f, err := ReadFile(path)
	if err != nil {
		return Parameters{}, nil, err
	}
	return f.Parameters()
}

func TestEveryVariantSurvivesItsFile(t *testing.T) {
	for _, variant := range Variants() {
		want := must(Preset(variant))
		want.SigmaZ /= 3
		if got, idle, err := fromText(t, string(want.TOML(variant))); got != want || idle != nil || err != nil {
			t.Errorf("%s: %+v, idle %v, %v", variant, got, idle, err)
		}
	}
	if _, idle, _ := fromText(t, "phi = 3\nvariant = 'endowment'"); len(idle) != 1 {
		t.Errorf("phi in an endowment economy is not named as idle: %v", idle)
	}
}

func TestBadParametersAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"r = 0\nbetta = 1":     `line 2 (last key "betta"): there is no parameter "betta"; did you mean "beta"?`,
		"beta = 1":             "(0, 1)",
		"beta = nan":           "beta is NaN",
		"beta = '0.9'":         "must be a number",
		"[grid]\nz_nodes = 3":  "no tables",
		"variant = 'endowmnt'": `did you mean "endowment"`,
		"z_nodes = 7.5":        "whole number",
		"debt_nodes = 100000":  "[2, 5000]",
		"debt_nodes = 3000":    "past the limit",
		"lambda1 = 1.5":        "take all of productivity",
		"r = -0.5":             "coupon",
		"beta =":               "p.toml",
	} {
		if _, _, err := fromText(t, text); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
