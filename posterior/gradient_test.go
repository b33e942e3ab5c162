package posterior

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lastro/lastro/model"
)

// checkGradient compares the adjoint with differences, at the initial values and at points around them.
func checkGradient(t *testing.T, p *Posterior, points int) {
	t.Helper()
	if err := p.NoGradient(); err != nil {
		t.Fatal(err)
	}
	r, target := rand.New(rand.NewPCG(7, 8)), p.Target()
	density, differentiate := target.NewEvaluator(), target.NewGradient()
	theta, got, worst := p.Initial(), p.Initial(), 0.0
	for tries := 0; points > 0; tries++ {
		d, ok := differentiate(theta, got)
		if d != density(theta) || ok != (d.Rejected == 0) || tries > 1000 {
			t.Fatalf("%+v and %v, but the density is %+v, at %.3g", d, ok, density(theta), theta)
		}
		if ok {
			points--
			for i, want := range p.differences(theta) {
				gap := math.Abs(got[i]-want) / max(1, math.Abs(want))
				if worst = max(worst, gap); !(gap < 1e-6) {
					t.Errorf("by %s: %.10g, want %.10g, at a log posterior of %.1f", target.Names[i], got[i], want, d.LogPosterior())
				}
			}
			if allocs := testing.AllocsPerRun(2, func() { differentiate(theta, got) }); allocs > 0 {
				t.Errorf("%v allocations a gradient", allocs)
			}
		}
		for i, x := range p.Initial() {
			theta[i] = x + 0.5*r.NormFloat64()*min(target.PriorSD[i], 0.1*math.Abs(x)+0.001)
		}
	}
	t.Logf("largest difference %.1e", worst)
}

func TestGradientOfThePapers(t *testing.T) {
	for _, name := range []string{"maya", "amaral"} {
		for label, open := range map[string]func(*testing.T) *Posterior{
			"simulated": func(*testing.T) *Posterior { return simulated(must(model.Load("../models/"+name+".mod")), 88) },
			"real":      func(t *testing.T) *Posterior { return paper(t, name) },
		} {
			t.Run(name+"/"+label, func(t *testing.T) {
				p := open(t)
				checkGradient(t, p, 10)
				checkGradient(t, withGaps(p, ragged), 3)
				checkGradient(t, withGaps(p, scattered), 3)
			})
		}
	}
}

// growth is a model of growth with habits, whose steady state has a block of several equations.
const growth = `var c k n y a g mu; varexo ea eg eb; parameters alpha beta delta h rho phi gbar gamma;
	alpha = 0.33; beta = 0.98; delta = 0.03; h = 0.5; rho = 0.8; phi = 1.5; gbar = 0.2; gamma = 0.002;
	model;
	mu = exp(eb)/(c - h*c(-1));
	mu = beta*mu(+1)*(alpha*y(+1)/k + 1 - delta);
	n^phi = mu*(1-alpha)*y/n;
	y = a*k(-1)^alpha*n^(1-alpha);
	k = (1-delta)*k(-1) + y - c - g;
	log(a) = rho*log(a(-1)) + ea;
	log(g/gbar) = 0.6*log(g(-1)/gbar) + 0.2*log(g(-2)/gbar) + 0.1*log(y(-1)/steady_state(y)) + eg;
	end;
	initval; c = 2; k = 20; n = 1; y = 3; a = 1; g = 0.2; mu = 1; end;
	shocks; var ea; stderr 0.01; var eg; stderr 0.05; var eb; stderr 0.02; end;
	varobs y c g;
	estimated_params;
	alpha, beta_pdf, 0.33, 0.02; delta, gamma_pdf, 0.03, 0.005; h, beta_pdf, 0.5, 0.1; rho, normal_pdf, 0.8, 0.05;
	phi, weibull_pdf, 1.5, 0.3; gbar, 0.2, , , uniform_pdf, , , 0.1, 0.5; gamma, normal_pdf, 0.002, 0.001;
	stderr ea, inv_gamma_pdf, 0.01, 0.01; stderr eg, inv_gamma2_pdf, 0.05, 0.02; stderr eb, gamma_pdf, 0.02, 0.005;
	end;`

func TestGradientUnderEveryOption(t *testing.T) {
	const errors = "estimated_params; stderr y, gamma_pdf, 0.01, 0.003; stderr c, gamma_pdf, 0.01, 0.003; corr y, c, normal_pdf, 0.3, 0.1; end;"
	const correlated = "estimated_params; corr ea, eg, normal_pdf, 0, 0.2; corr eg, eb, normal_pdf, -0.4, 0.1; end;"
	const trends = "observation_trends; y (gamma); c (gamma*alpha); end;"
	const episodes = "heteroskedastic_shocks; var ea; periods 10:30; scales 2; var eg; periods 25:50; values 0.1; end;"
	table := simulated(load(growth), 70).table
	for name, more := range map[string]string{
		"plain":              "",
		"errors":             errors,
		"correlations":       correlated,
		"trends":             trends + "estimation(first_obs=3);",
		"presample":          errors + "estimation(presample=9);",
		"loglinear":          trends + "estimation(loglinear);",
		"wide":               errors + correlated + "estimation(lik_init=2);",
		"wide and presample": "estimation(lik_init=2, presample=4);",
		"conditional":        "estimation(conditional_likelihood);",
		"heteroskedastic":    errors + correlated + episodes + "estimation(heteroskedastic_filter);",
		"endogenous prior":   errors + "estimation(endogenous_prior);",
		"restricted":         "irf_calibration; y, ea, +; end;",
	} {
		t.Run(name, func(t *testing.T) {
			p := must(New(load(growth+more), table))
			checkGradient(t, p, 5)
			if o := p.model.Options; o.Start != model.Conditional && !o.EndogenousPrior && !o.LogLinear {
				checkGradient(t, withGaps(p, ragged), 2)
				checkGradient(t, withGaps(p, scattered), 2)
			}
		})
	}
}

// With 60 states and three observables, the filter takes Chandrasekhar's recursion.
func TestGradientOfManyStates(t *testing.T) {
	m := ring(20)
	checkGradient(t, simulated(m, 40), 2)
	m.Options.EndogenousPrior = true
	checkGradient(t, simulated(m, 40), 2)
}

func TestGradientOfOddShapes(t *testing.T) {
	const b = "parameters b; estimated_params; b, 0.6, -1, 2; stderr e, 1.5, 0, 9; end; varobs x;"
	x := []float64{1, 3, 2, 0, -1, 0.5, 4, 2, 1, 1, -2, 0}
	for name, source := range map[string]string{
		"no state":     "model; x = b + e; y = x; end;",
		"only a lead":  "model; x = b*x(+1) + 1 + e; y = x; end;",
		"prefilter":    "model; x = b*x(-1) + e; y = x; end; observation_trends; x (b^2); end; estimation(prefilter=1);",
		"loose level":  "model; x = b*x(-1) + b^2 + e; y = y(-1) + x - steady_state(x); end; estimation(lik_init=2);",
		"large units":  "model; x = 1e-8*y + e; y = b*y(-1) + 0.2*y(+1) + 1e7*x(-1); end;",
		"known before": "model; x = y(-1); y = b*y(-1) + e; end;",
	} {
		t.Run(name, func(t *testing.T) {
			checkGradient(t, must(join("var x y; varexo e;"+b+source, x, x)), 3)
		})
	}
}

// For an AR(1) from its stationary distribution, with S = (1−ρ²)x₁² + Σ(x[t] − ρx[t-1])², the
// derivatives are −ρ/(1−ρ²) − S'/2σ² by ρ, and −T/σ + S/σ³ by σ.
func TestGradientInClosedForm(t *testing.T) {
	const rho, sd = 0.6, 1.5
	r, x := rand.New(rand.NewPCG(9, 10)), make([]float64, 100)
	x[0] = 2
	squares, slope := (1-rho*rho)*x[0]*x[0], -2*rho*x[0]*x[0]
	for t := 1; t < len(x); t++ {
		e := r.NormFloat64()
		x[t], squares, slope = rho*x[t-1]+e, squares+e*e, slope-2*e*x[t-1]
	}
	want := []float64{-rho/(1-rho*rho) - slope/(2*sd*sd), -100/sd + squares/(sd*sd*sd)}
	const source = "var x; varexo e; parameters b; model; x = b*x(-1) + e; end; varobs x; estimated_params; b, 0.6, %s; stderr e, 1.5, 0, 9; end;"
	for _, c := range []struct{ bounds, options, why string }{
		{"0, 1", "", "<nil>"}, {"0, 1", "diffuse_filter", "diffuse"}, {"0.6, 1", "diffuse_filter", "diffuse"}, {"0, 0.6", "diffuse_filter", "diffuse"},
	} {
		p := must(join(fmt.Sprintf(source, c.bounds)+"estimation(nograph, "+c.options+");", x, x))
		g := must(p.Gradient(p.Initial()))
		if !strings.Contains(fmt.Sprint(g.NoAdjoint), c.why) || (p.Target().NewGradient == nil) != (g.NoAdjoint != nil) {
			t.Errorf("%+v: %v", c, g.NoAdjoint)
		}
		for i, got := range g.Values {
			if !(math.Abs(got-want[i]) < 1e-7) {
				t.Errorf("%+v: derivative %d is %.10f, want %.10f", c, i, got, want[i])
			}
		}
	}
}

func TestDifferencesServeWhereTheAdjointCannot(t *testing.T) {
	const head = "var x y; varexo e; parameters b; shocks; var e = 1; end; varobs x; estimated_params; b, 0, -1, 1; end;"
	x := []float64{1, 3, 2, 0, -1, 0.5, 4, 2, 1, 1, -2, 0, 1.5}
	for why, source := range map[string]string{
		"Markov chains":        chain + "parameters(c, 2) sd; sd(c,1) = 1; sd(c,2) = 1; model; x = b + sd*e; y = x; end;",
		"no finite derivative": "model; x = y + e; y = cbrt(b)^3; end;",
	} {
		p := must(join(head+source, x, x))
		// The mean of x is b, to first order, so the derivative at 0 is the sum of the data.
		if g := must(p.Gradient(p.Initial())); !strings.Contains(fmt.Sprint(g.NoAdjoint), why) || !(math.Abs(g.Values[0]-13) < 1e-6) {
			t.Errorf("%s: %+v", why, g)
		}
	}
	for why, source := range map[string]string{
		"estimated trends": "model; x = e; y = x; end; observation_trends; x (b); end; estimation(endogenous_prior);",
		"not pinned down":  "model; x = y + b; y = y(-1) + e; end; estimation(lik_init=2);",
	} {
		if p := must(join(head+source, x, x)); !strings.Contains(fmt.Sprint(p.NoGradient()), why) || p.Target().NewGradient != nil {
			t.Errorf("%s: %v", why, p.NoGradient())
		}
	}
}

// Both models are x = b x(-1) + e. The second carries x in two states, whose large coefficients cancel.
func TestGradientTellsOfItsRounding(t *testing.T) {
	const head = "var x y; varexo e; parameters b; shocks; var e = 1; end; varobs x; estimated_params; b, 0.6, -1, 1; end;"
	x := []float64{1, 3, 2, 0, -1, 0.5, 4, 2, 1, 1, -2, 0, 1.5}
	gradient := func(equation string) Gradient {
		p := must(join(head+"model; y = 0.7*x;"+equation+"end;", x, x))
		return must(p.Gradient(p.Initial()))
	}
	plain, tied := gradient("x = b*x(-1) + e;"), gradient("x = b*x(-1) + 1e5*b*(0.7*x(-1) - y(-1)) + e;")
	if off := math.Abs(tied.Values[0]/plain.Values[0] - 1); plain.Rounding > 1e-12 || tied.Rounding < 1e-9 || !(off < 100*tied.Rounding) {
		t.Errorf("%+v, and %+v with tied states", plain, tied)
	}
}
