package kalman_test

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// The diffuse likelihood's constant is a convention. The expected values are the log posteriors that
// Dynare 5.3 prints for these models and these simulated data.
func TestDiffuseConstantIsDynares(t *testing.T) {
	nan := math.NaN()
	table, err := data.NewTable(data.Index(1), []string{"a", "b"}, [][]float64{
		{0.095, 1.350, -0.731, 1.292, 0.138, 0.658, 1.329, nan, 1.388, 0.533, -0.332, -0.527, 1.028, 1.369, 1.321},
		{nan, nan, nan, 0.041, 2.300, 0.457, 1.727, 0.669, -0.174, 0.462, -0.509, 0.861, 0.880, -0.036, 1.638},
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name, variables, equations string
		want                       float64
	}{
		{"two lags", "x z", "x = 1.5*x(-1)-0.5*x(-2)+e; z=r*z(-1)+u; a=x+z; b=2*x(-1)+w;", -40.3761},
		{"a trend seen with a delay", "x z", "x = x(-1)+e; z=z(-1)+u; a=x(-2)+w; b=z+x+r*v;", -36.0033},
		{"an unobserved price level", "x z p", "x = x(-1)+e; z=r*z(-1)+u; p=p(-1)+z+0.5*e; a=x+w; b=z+v;", -36.2753},
		{"an unobserved sum of a trend", "x z p", "x = x(-1)+e; p=p(-1)+x; z=r*z(-1)+u; a=x+w; b=z+v;", -36.2753},
		{"a forward-looking variable", "x z", "x = x(-1)+e; z=r*z(+1)+x+u; a=0.3*a(-1)+z+w; b=z-2*x+v+0*z(-1);", -42.7405},
		{"growth rates alone", "x z", "x = x(-1)+z; z=r*z(-1)+u; a=x-x(-1)+w; b=v+e;", -35.6466},
		{"a slope without its level", "x z q", "x = x(-1)+z(-1)+e; z=z(-1)+u; q=q(-1)+v; a=x-x(-1)+w; b=r*q+x-x(-1);", -44.6470},
	} {
		t.Run(c.name, func(t *testing.T) {
			source := "var a b " + c.variables + "; varexo e u w v; parameters r; r = 0.5; model(linear);" + c.equations + `end;
				shocks; var e = 1; var u = 0.5; var w = 0.3; var v = 0.7; end; varobs a b;
				estimated_params; r, 0.5, , , normal_pdf, 0.5, 0.1; end; estimation(diffuse_filter);`
			m, err := model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(source)}}, "m.mod")
			if err != nil {
				t.Fatal(err)
			}
			p, err := posterior.New(m, table)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := p.Evaluate(p.Initial()); err != nil || math.Abs(got.LogPosterior()-c.want) > 5e-5 {
				t.Errorf("got %v, %v; want %v", got.LogPosterior(), err, c.want)
			}
			density, theta, got := p.Target().NewEvaluator(), p.Initial(), 0.0
			if allocs := testing.AllocsPerRun(1, func() { got = density(theta).LogPosterior() }); allocs > 0 || !(math.Abs(got-c.want) < 5e-5) {
				t.Errorf("the samplers' density is %v with %v allocations; want %v with none", got, allocs, c.want)
			}
		})
	}
}
