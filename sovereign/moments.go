package sovereign

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
)

// The series whose moments are taken, all in percent. Those up to observed can come from data.
const (
	cpiSeries = iota
	rateSeries
	spreadSeries
	outputSeries
	consumptionSeries
	tradeSeries
	depreciationSeries
	debtSeries
	burdenSeries
	allSeries
	observed = debtSeries
)

var seriesNames = [allSeries]string{
	"cpi_inflation", "nominal_rate", "spread", "output", "consumption", "trade_balance", "depreciation", "debt", "debt_to_output",
}

// observation holds a quarter's series: NaN for those that an economy lacks.
type observation [allSeries]float64

// annual compounds a gross quarterly rate into percent a year.
func annual(gross float64) float64 { return 100 * (gross*gross*gross*gross - 1) }

func (o *Outcome) annualSpread() float64 { return annual(1 + o[Spread]/400) }

// cpiInflation is the rise in consumer prices since the quarter before, in percent a year.
func (o *Outcome) cpiInflation(before *Outcome) float64 {
	return annual(o[Inflation] * o[PriceIndex] / before[PriceIndex])
}

func observe(now, before *Outcome) observation {
	nan := math.NaN()
	x := observation{
		nan, nan, now.annualSpread(), 100 * log(now[Output]), 100 * log(now[Consumption]), 100 * now[TradeBalance], nan,
		now[Debt], 100 * now[Debt] / (4 * now[Output]),
	}
	if now[Inflation] != 0 {
		x[cpiSeries], x[rateSeries] = now.cpiInflation(before), 400*(now[NominalRate]-1)
		x[depreciationSeries] = annual(now[Inflation] * now[TermsOfTrade] / before[TermsOfTrade])
		x[burdenSeries] *= now[TermsOfTrade]
	}
	return x
}

// A Moment is a statistic, such as mean_spread or corr_spread_output. Correlations are in percent.
type Moment struct {
	Name  string
	Value float64
	Error float64 // of the simulation; zero for data
}

// Moments leave out what is undefined, such as the correlation of a constant.
type Moments []Moment

// Get finds a moment by name.
func (m Moments) Get(name string) (Moment, bool) {
	if i := slices.IndexFunc(m, func(m Moment) bool { return m.Name == name }); i >= 0 {
		return m[i], true
	}
	return Moment{}, false
}

// tally sums observations, less the first so that no digits cancel.
type tally struct {
	n, defaults                     float64 // the quarters counted, and the defaults that ended such quarters
	origin                          observation
	sum, square, bySpread, byOutput observation
}

func (t *tally) add(x *observation) {
	if t.n == 0 {
		t.origin = *x
	}
	t.n++
	spread, output := x[spreadSeries]-t.origin[spreadSeries], x[outputSeries]-t.origin[outputSeries]
	for i := range x {
		d := x[i] - t.origin[i]
		t.sum[i] += d
		t.square[i] += d * d
		t.bySpread[i] += d * spread
		t.byOutput[i] += d * output
	}
}

// merge adds another tally, moved to this one's origin.
func (t *tally) merge(o *tally) {
	if o.n == 0 {
		return
	}
	if t.n == 0 {
		t.origin = o.origin
	}
	moved := func(products float64, i, j int) float64 {
		di, dj := o.origin[i]-t.origin[i], o.origin[j]-t.origin[j]
		return products + di*o.sum[j] + dj*o.sum[i] + o.n*di*dj
	}
	for i := range t.sum {
		t.sum[i] += o.sum[i] + o.n*(o.origin[i]-t.origin[i])
		t.square[i] += moved(o.square[i], i, i)
		t.bySpread[i] += moved(o.bySpread[i], i, spreadSeries)
		t.byOutput[i] += moved(o.byOutput[i], i, outputSeries)
	}
	t.n, t.defaults = t.n+o.n, t.defaults+o.defaults
}

func (t *tally) mean(i int) float64 { return t.origin[i] + t.sum[i]/t.n }

func (t *tally) covariance(products float64, i, j int) float64 {
	return (products - t.sum[i]*t.sum[j]/t.n) / (t.n - 1)
}

func (t *tally) deviation(i int) float64 { return math.Sqrt(max(t.covariance(t.square[i], i, i), 0)) }

func (t *tally) correlation(products *observation, i, j int) float64 {
	if min(t.deviation(i), t.deviation(j)) < 1e-9 { // Constant but for rounding.
		return math.NaN()
	}
	return 100 * t.covariance(products[i], i, j) / (t.deviation(i) * t.deviation(j))
}

// moments lists every moment, NaN where it is undefined.
func (t *tally) moments() (m Moments) {
	add := func(prefix string, of func(i int) float64, series ...int) {
		for _, i := range series {
			m = append(m, Moment{Name: prefix + seriesNames[i], Value: of(i)})
		}
	}
	add("mean_", t.mean, cpiSeries, rateSeries, spreadSeries)
	add("sd_", t.deviation, cpiSeries, rateSeries, spreadSeries, outputSeries, consumptionSeries, tradeSeries, depreciationSeries)
	add("corr_spread_", func(i int) float64 { return t.correlation(&t.bySpread, i, spreadSeries) },
		cpiSeries, rateSeries, outputSeries, tradeSeries, depreciationSeries)
	add("corr_output_", func(i int) float64 { return t.correlation(&t.byOutput, i, outputSeries) },
		cpiSeries, rateSeries, tradeSeries, depreciationSeries)
	add("mean_", t.mean, debtSeries, burdenSeries)
	return append(m, Moment{Name: "default_frequency", Value: 400 * t.defaults / t.n})
}

// MomentNames lists the moments that a simulation can give.
func MomentNames() (names []string) {
	for _, m := range new(tally).moments() {
		names = append(names, m.Name)
	}
	return names
}

// withErrors gives each moment the standard error of its mean over the batches, and drops the undefined.
func withErrors(whole Moments, batches []Moments) Moments {
	for i := range whole {
		var values []float64
		for _, batch := range batches {
			if !math.IsNaN(batch[i].Value) {
				values = append(values, batch[i].Value)
			}
		}
		if len(values) > 1 {
			whole[i].Error = stat.StdErr(stat.StdDev(values, nil), float64(len(values)))
		}
	}
	return slices.DeleteFunc(whole, func(m Moment) bool { return math.IsNaN(m.Value) || math.IsInf(m.Value, 0) })
}

// MomentsOf returns the moments of quarterly data in percent. It reads whichever of these columns the
// table has: cpi_inflation, nominal_rate, spread, output, consumption, trade_balance and depreciation.
// Nothing is filtered. Rows in which any of them is missing are left out.
func MomentsOf(table *data.Table) (Moments, error) {
	if f := table.Start().Frequency(); f != data.Quarterly && f != data.Undated {
		return nil, badinput.Errorf("the series are %v, and the model is quarterly", f)
	}
	var columns [observed][]float64
	for i := range columns {
		columns[i], _ = table.Column(seriesNames[i])
	}
	t := tally{defaults: math.NaN()}
	for row := range table.Len() {
		x, complete := observation{}, true
		for i := range x {
			if x[i] = math.NaN(); i < observed && columns[i] != nil {
				x[i] = columns[i][row]
				complete = complete && !math.IsNaN(x[i])
			}
		}
		if complete {
			t.add(&x)
		}
	}
	m := withErrors(t.moments(), nil)
	switch {
	case t.n < 3:
		return nil, badinput.Errorf("only %v rows have a value in every column; moments need 3", t.n)
	case len(m) == 0:
		return nil, badinput.Errorf("none of the columns %v is among %v", table.Names(), seriesNames[:observed])
	}
	return m, nil
}
