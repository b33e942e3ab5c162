package model_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/matfile"
)

// Expected values in this file are worked by hand. Each case gives rho and mu.

var scripts = []string{
	"calib.m", "% slopes\nclear all\nslope = 0;\nfor k = 1:4\n  slope = slope + k/10;\nend\nplot(slope); rho = 0.25;",
	"setter.m", "set_param_value('mu', 3*rho);",
	"double_all.m", "function double_all()\nglobal M_\nM_.params = 2*M_.params + 1;",
	"share.m", "function share()\nglobal shared\nshared = 7;",
	"broken.m", "x = 1;\ny = fmincon(x);",
	"p.mat", string(matfile.Encode([]matfile.Variable{
		{Name: "names", Texts: []string{"mu", "rho"}}, {Name: "values", Dims: []int{2, 1}, Values: []float64{4, 0.75}},
		{Name: "data", Dims: []int{200_000, 1}, Values: make([]float64, 200_000)},
	})),
}

func TestScriptsAndLoops(t *testing.T) {
	for code, want := range map[string][]float64{
		"calib;\nmu = slope;":                          {0.5, 1}, // a script's rho is MATLAB's, not the parameter
		"run('calib.m'); set_param_value('rho', rho);": {0.25, 0},
		"calib\nfor i = 1:size(M_.param_names)\nname = M_.param_names{i};\neval(['M_.params(i) = ' name ';']);\nend": {0.25, 0},
		"load p\nfor i = 1:2 set_param_value(names{i}, values(i)); end":                                              {0.75, 4},
		"setter":                             {0.5, 1.5},
		"double_all();":                      {2, 1},
		"global shared\nshare\nmu = shared;": {0.5, 7},
		"M_.params(2) = 8;\nrho = M_.params(2)/10;":                                                      {0.8, 8},
		"for i = 1:3\nfor j = [10 20]\nmu = mu + i*j;\nend\nend":                                         {0.5, 180},
		"for (i = 1:3)\nmu = mu + i;\nend":                                                               {0.5, 6},
		"for i = []\nmu = 1;\nend":                                                                       {0.5, 0},
		"x = 1;\nwhile x < 100, x = 3*x; end\nmu = x;":                                                   {0.5, 243},
		"for i = 1:9\nif i == 2, continue, end\nif i > 4 break; end\nmu = mu + i;\nend":                  {0.5, 8},
		"kind = 'b';\nswitch kind\ncase 'a'\nmu = 1;\ncase {'b', 'c'}\nmu = 2;\notherwise\nmu = 3;\nend": {0.5, 2},
		"if rho > 1 x = 1; else x = 2; end\nmu = x;":                                                     {0.5, 2},
		"for i = 1:3\nnoise = rand; x(i) = i^2;\nend\nmu = sum(x) + mod(7, 4);":                          {0.5, 17},
		"x = [3 1 4]; big = x > 0; w = sum(x(big));\nmu = w;":                                            {0.5, 8},
		"x = 6; save kept x; x = 0; load kept\nmu = x;":                                                  {0.5, 6},
		"for r = [0.1 0.2]\nrho = r;\nstoch_simul(order=1);\nend":                                        {0.1, 0},
		"for r = [0.1 0.2]\nrho = r;\nstoch_simul(order=1);\nend\nestimation;":                           {0.2, 0},
		"x = 0;\nwhile true\nx = x + 1;\nend\nmu = 5;":                                                   {0.5, 5},
	} {
		m := mustLoadWith(t, ar1+code, scripts...)
		near(t, code, calibrated(t, m).Parameters, want...)
		alone := mustLoadWith(t, string(m.Source()))
		if near(t, code+", alone", calibrated(t, alone).Parameters, want...); !slices.Equal(alone.Source(), m.Source()) {
			t.Errorf("%s: the source changes on loading it again", code)
		}
	}
}

// randomBlocks writes nested loops and conditions that fold their every step into x.
func randomBlocks(r *rand.Rand, depth int, inLoop bool) (code string) {
	test := func() string { return fmt.Sprintf("mod(x, %d) == 0", 2+r.IntN(2)) }
	body := func(inLoop bool) string { return randomBlocks(r, depth+1, inLoop) }
	for range 1 + r.IntN(3) {
		switch kind := r.IntN(7); {
		case depth == 3 || kind == 0:
		case kind == 1:
			code += fmt.Sprintf("for i%d = 1:%d\nx = x + i%[1]d;\n%[3]send\n", depth, r.IntN(4), body(true))
		case kind == 2:
			code += fmt.Sprintf("n%d = 0;\nwhile n%[1]d < 3\nn%[1]d = n%[1]d + 1;\n%send\n", depth, body(true))
		case kind == 3:
			code += fmt.Sprintf("if %s\n%selseif %s\n%selse\n%send\n", test(), body(inLoop), test(), body(inLoop), body(inLoop))
		case kind == 4:
			code += fmt.Sprintf("switch mod(x, 3)\ncase 0\n%sotherwise\n%send\n", body(inLoop), body(inLoop))
		case inLoop:
			code += fmt.Sprintf("if %s, %s, end\n", test(), []string{"break", "continue"}[kind-5])
		}
		code += fmt.Sprintf("x = mod(31*x + %d, 10007);\n", r.IntN(100))
	}
	return code
}

// The loader follows the blocks in a model file, and the interpreter those in a script.
func TestBlocksRunAlikeInTheFileAndInAScript(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		code := "x = 1;\n" + randomBlocks(r, 0, false)
		inScript := calibrated(t, mustLoadWith(t, ar1+"blocks\nmu = x;", "blocks.m", code)).Parameters
		near(t, code, calibrated(t, mustLoad(t, ar1+code+"mu = x;")).Parameters, inScript...)
		// Blocks that do not match may be refused, but must end.
		lines := strings.SplitAfter(code, "\n")
		r.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		if _, err := load(ar1 + strings.ReplaceAll(strings.Join(lines, ""), "while", "if")); err != nil && !badinput.Is(err) {
			t.Errorf("%q: %v", lines, err)
		}
	}
}

func TestScriptsAndLoopsThatCannotBeFollowed(t *testing.T) {
	for code, want := range map[string]string{
		"broken":                    "m.mod:3:1: the MATLAB statement \"broken\" is not supported, and might change the result: broken.m:2: fmincon",
		"if rand > 0.5\ncalib\nend": "is not supported",
		"load p\nmu = data(1);":     "data comes from MATLAB code on line 3",
		"x = 0;\nfor i = 1:3\nx = x + 1;\nif rand > 0.5, break, end\nend\nmu = x;":  "x comes from MATLAB code on line 5",
		"x = 0; z = 0;\nfor i = 1:rand\nif x > 0, z = 1; end\nx = 1;\nend\nmu = z;": "z comes from MATLAB code on line 5",
		"x = 0;\nwhile true\nx = x + 1;\nend\nmu = x;":                              "x comes from MATLAB code on line 5",
		"x = rand; save p x\nload p":                                                "writes p.mat before this reads it",
		"for i = 1:2\nM_.Sigma_e(i, i) = 1;\nend":                                   "is not supported",
	} {
		_, err := loadWith(ar1+code, scripts...)
		wantError(t, err, want)
	}
}

func TestAStatementThatWritesTheDatafileIsFound(t *testing.T) {
	const simulate = "stoch_simul(order=1, periods=60);\n"
	for code, datafile := range map[string]string{
		"save('obs.mat', 'y');": "obs", "save -v7 obs y": "'obs.mat'", "name = [M_.fname '_data']; save(name, 'y')": "m_data",
		"csvwrite('./sub/obs.csv', y);": "'sub/obs.csv'", "datatomfile('obs', {'y'});": "obs", "writematrix(y, 'obs.csv')": "'obs.csv'",
		"series.save('obs');": "obs", "id = fopen('obs.csv', 'w');": "'obs.csv'", "dynasave(obs) y;": "obs", "writer": "obs",
		"if rand > 0, save obs, end": "obs",
	} {
		m := mustLoadWith(t, ar1+simulate+code+"\nestimation(datafile="+datafile+");", "writer.m", "x = 1;\nsave obs x")
		if r := m.DataRewrite; r == nil || r.Place != "in/m.mod:4" || r.Simulated != 60 {
			t.Errorf("%s: got %v", code, r)
		}
		wantNotice(t, m, "in/m.mod:4 would write the datafile")
		if strings.Contains(strings.Join(m.Notices, ""), "cannot change the result") {
			t.Errorf("%s: got %q", code, m.Notices)
		}
	}
	for _, code := range []string{"save other obs\nestimation(datafile=obs);", "id = fopen('obs.csv');\nestimation(datafile='obs.csv');", "estimation(datafile=obs);\nsave obs"} {
		if m := mustLoad(t, ar1+code); m.DataRewrite != nil || strings.Contains(strings.Join(m.Notices, ""), "anew") {
			t.Errorf("%s: got %v", code, m.Notices)
		}
	}
}
