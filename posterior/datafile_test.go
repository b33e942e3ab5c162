package posterior_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

func TestADatafileThatTheModelWritesMustPassForItsSimulation(t *testing.T) {
	const ar1 = "var y; varexo e; model; y = 1 + 0.5*y(-1) + e; end; shocks; var e = 4; end; varobs y;\n"
	const simulated = "stoch_simul(order=1, periods=200);\nsave obs y\n"
	for _, c := range []struct {
		text    string
		periods int
		sd      float64
		want    string
	}{
		{simulated, 200, 2, ""},
		{simulated, 200, 3, "m.mod:3: this line writes the datafile anew, which Lastro does not do, and the obs on disk is no simulation of this calibration"},
		{simulated, 150, 2, "does not have the 200 periods"},
		{"y_old = 1;\nsave obs y_old\n", 200, 2, "m.mod:3: this line writes the datafile anew"},
		{"save other\n", 150, 3, ""},
	} {
		m, err := model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(ar1 + c.text + "estimation(datafile=obs);")}}, "m.mod")
		if err != nil {
			t.Fatal(err)
		}
		r, y, last := rand.New(rand.NewPCG(1, 2)), make([]float64, c.periods), 2.0
		for k := range y {
			last = 1 + 0.5*last + c.sd*r.NormFloat64()
			y[k] = last
		}
		table, err := data.NewTable(data.Quarter(2000, 1), []string{"y"}, [][]float64{y})
		if err != nil {
			t.Fatal(err)
		}
		p, err := posterior.New(m, table)
		if err != nil {
			t.Fatal(err)
		}
		if err := p.CheckDataFile(); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%d periods of sd %v: got %v, want %q", c.periods, c.sd, err, c.want)
		}
	}
}
