package config

import (
	"strings"
	"testing"
)

func TestImpossibleReportSettings(t *testing.T) {
	const figure = "{ name = 'f', panels = [{ lines = [{ of = ['y'] }] }] }"
	for setting, want := range map[string]string{
		"horizon = -1":                                              "report.horizon: -1 is not between",
		"draws = 1":                                                 "report.draws: 1 is not between",
		"variance_horizons = [4, 4]":                                "listed once",
		"correlations = [['y']]":                                    "a pair of observables",
		"data_scale = nan":                                          "not a positive number",
		"shocks = [{ label = 'x' }]":                                "needs the name",
		"shocks = [{ name = 'e' }, { name = 'e' }]":                 "e is listed twice",
		"shocks = [{ name = 'e', size = 2 }]":                       "needs a unit",
		"figures = [{ name = '../f' }]":                             "its name is a file's",
		"figures = [{ name = 'f' }]":                                "no panels",
		"figures = [{ name = 'f', panels = [{}] }]":                 "no lines",
		"figures = [" + figure + ", " + figure + "]":                `two figures are named "f"`,
		"figures = [" + strings.Replace(figure, "'y'", "", 1) + "]": "a line is of nothing",
	} {
		_, err := parse("p.toml", []byte("[jobs.j]\nmodel = 'm.mod'\n[jobs.j.report]\n"+setting), Folder{})
		if err == nil || !strings.HasPrefix(err.Error(), "p.toml:4") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", setting, err, want)
		}
	}
}
