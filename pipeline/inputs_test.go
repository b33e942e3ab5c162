package pipeline

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/pipeline/internal/config"
)

func TestFlagsOverrideTheJobAndTheJobTheModel(t *testing.T) {
	const estimation = "estimation(datafile='y.csv', mh_replic=1000, mh_nblocks=3, mh_drop=0.2);\n"
	for _, c := range []struct {
		name, job string
		flags     Options
		want      [4]int // chains, draws, max draws, drop
	}{
		{"the model's", "", Options{}, [4]int{3, 800, 0, 200}},
		{"the job's", "sampler = { chains = 2, draws = 50 }", Options{}, [4]int{2, 50, 0, 0}},
		{"flags", "sampler = { chains = 2, draws = 50 }", Options{Chains: 5, Draws: 70}, [4]int{5, 70, 0, 0}},
		{"an open length", "sampler.draws = 50", Options{MaxDraws: 9000}, [4]int{3, 0, 9000, 0}},
		{"another sampler", "sampler.draws = 50", Options{Sampler: "amaral"}, [4]int{8, 180_000, 0, 20_000}},
	} {
		p := tinyjob.New(t, c.job)
		p.Write("ar.mod", tinyjob.Model+estimation)
		in := must(must(tinyJob(p, c.flags)).gather(t.Context()))
		s := in.manifest.Settings.Sampler
		if got := [4]int{s.Chains, s.Draws, s.MaxDraws, s.Drop}; got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
		if again := withDefaults(s, in.model); !reflect.DeepEqual(again, s) {
			t.Errorf("%s: a repeated run would have %+v, not %+v", c.name, again, s)
		}
	}
}

// The expected figures are those of Maya's section 3.1 and Amaral's appendix C.
func TestBuiltinJobsHaveThePapersProtocols(t *testing.T) {
	p := must(newPipeline(Options{}, must(config.Builtin())))
	settings := func(name string) mcmc.Settings {
		job := must(p.Jobs(name))[0]
		return metropolis(withDefaults(job.settings.Sampler, must(job.Model())))
	}
	maya := settings("maya-paper")
	if maya.Chains != 1 || maya.Blocks != 5 || maya.Drop != 50_000 || maya.Drop+maya.Draws != 500_000 ||
		*maya.TwoStep != (mcmc.TwoStep{PilotDraws: 50_000, PilotDrop: 5000, PilotScale: 0.001, Scale: 0.25}) {
		t.Errorf("maya-paper: %+v", maya)
	}
	if s := settings("amaral-paper"); s.Chains != 8 || s.Drop != 20_000 || s.Drop+s.Draws != 200_000 || s.Blocks != 1 || !s.RandomWalkOnly {
		t.Errorf("amaral-paper: %+v", s)
	}
}

// amaral.mod states by mean and standard deviation what pipeline.toml states as Table 4 does.
func TestAmaralsPriorsAgreeInBothForms(t *testing.T) {
	job := must(must(newPipeline(Options{}, must(config.Builtin()))).Jobs("amaral"))[0]
	stated := must(job.Model())
	job.settings.Priors = nil
	for i, want := range must(job.Model()).Estimated {
		got := stated.Estimated[i]
		if got.Name != want.Name || math.Abs(got.Prior.LogPDF(want.Initial)-want.Prior.LogPDF(want.Initial)) > 1e-6 {
			t.Errorf("%s: %v, against %v in the model", want.Name, got.Prior, want.Prior)
		}
	}
}

func TestSampleSettingsOnEachSource(t *testing.T) {
	const sample = "start = \"2000Q2\"\nend = \"2001Q1\"\nmissing = [\"2000Q3\"]\ndemean = true\n"
	const ready = "[jobs.ready]\nmodel = \"ar.mod\"\ndata = \"y.csv\"\n" + sample
	p := tinyjob.New(t, sample+ready)
	p.WriteSeries([]float64{100, 1, 50, 2, 6, 200})
	p.Write("named.mod", tinyjob.Model+"estimation(datafile=y);")
	const cut = "date,y\n2000Q2,-2\n2000Q3,\n2000Q4,-1\n2001Q1,3\n"
	for _, c := range []struct {
		job   string
		flags Options
		want  string
	}{
		{"ar", Options{}, cut},
		{"ready", Options{}, cut},
		{"ar", Options{End: data.Quarter(2000, 4)}, "date,y\n2000Q2,-0.5\n2000Q3,\n2000Q4,0.5\n"},
		{"ar", Options{Data: p.Path("y.csv"), End: data.Quarter(2000, 3)}, "date,y\n2000Q1,100\n2000Q2,1\n2000Q3,50\n"},
		{p.Path("named.mod"), Options{End: data.Quarter(2000, 2)}, "date,y\n2000Q1,100\n2000Q2,1\n"},
	} {
		var got strings.Builder
		if err := must(must(tinyJob(p, c.flags, c.job)).Observables(t.Context())).WriteCSV(&got); err != nil || got.String() != c.want {
			t.Errorf("%s %+v: got\n%s\nwant\n%s", c.job, c.flags, &got, c.want)
		}
	}
}

func TestBadInputIsRefusedBeforeSampling(t *testing.T) {
	cut := func(from string) string { return tinyjob.Model[:strings.Index(tinyjob.Model, from)] }
	for _, c := range []struct {
		job, model string
		flags      Options
		want       string
	}{
		{model: cut("varobs"), want: "has no varobs"},
		{model: cut("estimated_params"), want: "has no estimated_params"},
		{model: cut("estimated_params") + "estimated_params; rho, 0.5; stderr e, gamma_pdf, 1, 0.5; end;", want: "no prior for rho"},
		{model: strings.ReplaceAll(tinyjob.Model, "y", "x"), want: "observes x, but [jobs.ar.observables] has no formula"},
		{job: `priors.rhoo = { family = "beta", mean = 0.5, sd = 0.1 }`, want: `did you mean "rho"?`},
		{job: `published = "absent.csv"`, want: "absent.csv"},
		{job: `published = "paper.csv"`, want: `paper.csv: "roh" is not estimated; did you mean "rho"?`},
		{job: `sampler = { name = "smc", thin = 2 }`, want: "no meaning under smc"},
		{flags: Options{Sampler: "smc", Chains: 1}, want: "two or more runs"},
		{flags: Options{Sampler: "gibbs"}, want: "the samplers are"},
		{flags: Options{From: "absent"}, want: "absent is not a folder"},
		{flags: Options{From: ".", Data: "y.csv"}, want: "give one"},
		{flags: Options{Data: "y.csv", End: data.Quarter(2030, 1)}, want: "covers 2000Q1:2019Q4"},
		{flags: Options{Data: "y.csv", End: data.Month(2010, 1)}, want: "is quarterly"},
	} {
		p := tinyjob.New(t, c.job)
		t.Chdir(p.Dir)
		p.Write("paper.csv", "parameter,mean\nroh,0.5\n")
		if c.model != "" {
			p.Write("ar.mod", c.model)
		}
		c.flags.Progress = func(Progress) { t.Errorf("%s: work began", c.want) }
		if a := try(t.Context(), p, c.flags); !badinput.Is(a.err) || !strings.Contains(a.err.Error(), c.want) {
			t.Errorf("got %v, want %s", a.err, c.want)
		}
	}
}
