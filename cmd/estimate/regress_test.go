package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/regress"
)

// madeUpEvents writes 60 events, ten days apart, as a Brazilian spreadsheet would. The slope is 2 from the 21st to the 40th, and -2 otherwise.
func madeUpEvents(t *testing.T) string {
	text, r := "data;câmbio;surpresa;vix\n", rand.New(rand.NewPCG(1, 1))
	for i := range 60 {
		x, z := 1+r.Float64(), r.NormFloat64()
		y := []float64{-2, 2, -2}[i/20]*x + z + 0.05*r.NormFloat64()
		text += strings.ReplaceAll(fmt.Sprintf("%02d/%02d/%d;%.5f;%.5f;%.5f\n", 5+10*(i%3), 1+i/3%12, 2020+i/36, y, x, z), ".", ",")
	}
	path := filepath.Join(t.TempDir(), "events.csv")
	saveText(t, path, text)
	return path
}

func TestRegress(t *testing.T) {
	args := []string{"regress", "câmbio ~ surpresa + vix", "--data", madeUpEvents(t), "--regimes", "2", "--common", "vix,constant"}
	if text := estimate(t, args...).exits(t, exitDone).stdout; !strings.Contains(text, "more likely than not over 2020-07-25 to 2021-02-05.") {
		t.Errorf("the second regime's spell is not in:\n%s", text)
	}
	var fit regress.SwitchingFit
	if err := json.Unmarshal([]byte(estimate(t, append(args, "--json")...).exits(t, exitDone).stdout), &fit); err != nil {
		t.Fatal(err)
	}
	if math.Abs(fit.Regimes[1].Coefficients[0].Value-2) > 0.1 || math.Abs(fit.Common[1].Value-1) > 0.1 || fit.LogLikelihood != fit.Maxima[0].LogLikelihood {
		t.Errorf("the fit is %+v", fit.Maximum)
	}
	if text := estimate(t, "regress", "câmbio ~ lag(vix)", "--data", args[3]).exits(t, exitDone, "1 of 60").stdout; !strings.Contains(text, "59 events, without 1") {
		t.Errorf("the sample is not in:\n%s", text)
	}
}

func TestRegressRefusesBadInput(t *testing.T) {
	file := madeUpEvents(t)
	estimate(t, "regress", "câmbio ~ vix").exits(t, exitBadInput, "--data")
	estimate(t, "regress", "câmbio ~ vox", "--data", file).exits(t, exitBadInput, file, "vox")
	estimate(t, "regress", "câmbio ~ vix", "--data", file, "--regimes", "0").exits(t, exitBadInput, "--regimes is from 1")
	estimate(t, "regress", "câmbio ~ vix", "--data", file, "--common", "vix").exits(t, exitBadInput, "need --regimes")
	estimate(t, "regress", "câmbio ~ vix:surpresa + surpresa:vix", "--data", file).exits(t, exitBadInput, file, "collinear")
}
