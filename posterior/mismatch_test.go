package posterior

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
)

func TestWarningsOfLevelAndScale(t *testing.T) {
	const head = `var x; varexo e; parameters rho mu; rho = 0.5; mu = 0;
		model; x - mu = rho*(x(-1) - mu) + e; end; steady_state_model; x = mu; end; shocks; var e = 1; end; varobs x;`
	const priors = "estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, 2; end;"
	const walk = "var x; varexo e; model(linear); x = x(-1) + e; end; shocks; var e = 1; end; varobs x; estimation(diffuse_filter);"
	for _, c := range []struct {
		name, source string
		level, scale float64
		want         string
	}{
		{"data from the model", head + priors, 0, 1, ""},
		{"three times as volatile", head + priors, 0, 3, ""},
		{"not demeaned", head + priors, 3, 1, "in the data, but 0 in the model"},
		{"demeaned by the model", head + priors + "estimation(prefilter=1);", 3, 1, ""},
		{"an estimated mean", head + priors + "estimated_params; mu, normal_pdf, 0, 2; end;", 3, 1, ""},
		{"a mean without a prior", head + "estimated_params; mu, 0; end;", 3, 1, ""},
		{"a level that a unit root leaves open", walk, 500, 1, ""},
		{"percent for fractions", head + priors, 0, 100, "check its units"},
		{"fractions for percent", head + priors, 0, 0.01, "check its units"},
	} {
		r, x, state := rand.New(rand.NewPCG(1, 5)), make([]float64, 100), 0.0
		for t := range x {
			state = 0.5*state + r.NormFloat64()
			x[t] = c.level + c.scale*state
		}
		p := must(New(load(c.source), must(data.NewTable(data.Index(1), []string{"x"}, [][]float64{x}))))
		if got := strings.Join(p.Warnings(), "\n"); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestThePapersGetNoWarning(t *testing.T) {
	for _, name := range []string{"maya", "amaral"} {
		if warnings := paper(t, name).Warnings(); warnings != nil {
			t.Errorf("%s: %q", name, warnings)
		}
	}
}
