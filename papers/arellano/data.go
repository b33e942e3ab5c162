package arellano

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/sovereign"
)

// brazil holds the series, which the first section reads for the others.
type brazil struct {
	table   *data.Table // nil if they could not be read
	stats   sovereign.Moments
	lacking error // why the table, or only its depreciation, is absent
}

func recipe(exchangeRate bool) ingest.Recipe {
	r := ingest.Recipe{
		Start: data.Quarter(2004, 1), End: data.Quarter(2017, 4),
		Define: []ingest.Formula{{Name: "prices", Text: "quarterly_mean(cumprod(1 + window(ipca, 2002) / 100))"}},
		Observables: []ingest.Formula{
			{Name: "cpi_inflation", Text: "100 * (prices / lag(prices, 4) - 1)"},
			{Name: "nominal_rate", Text: "quarterly_mean(selic)"},
			{Name: "spread", Text: "quarterly_mean(embi) / 100"},
			{Name: "output", Text: "100 * hp_cycle(log(window(gdp, 2004)), 1600)"},
			{Name: "consumption", Text: "100 * hp_cycle(log(window(households, 2004)), 1600)"},
			{Name: "trade_balance", Text: "100 * hp_cycle(window((exports - imports) / gdp, 2004), 1600)"},
		},
	}
	if exchangeRate {
		r.Series = map[string]ingest.SeriesSpec{"effective_rate": {Source: "saved", ID: "bis/neer_broad_monthly", Column: "Brazil", Frequency: "monthly"}}
		r.Define = append(r.Define, ingest.Formula{Name: "foreign_money", Text: "1 / quarterly_mean(effective_rate)"})
		r.Observables = append(r.Observables,
			ingest.Formula{Name: "depreciation", Text: "100 * (foreign_money / lag(foreign_money, 4) - 1)"},
			ingest.Formula{Name: "exchange_rate", Text: "foreign_money"})
	}
	return r
}

const dataWhy = "Our series stand in for the authors', which are not published: the Selic for a market rate, EMBI+ for the spread, and a later vintage of the accounts."

func (b *brazil) read(ctx context.Context, s *study.Sheet) (err error) {
	s.Say("Brazil, 2004Q1 to 2017Q4, from raw series. Inflation and depreciation are four-quarter percent changes of quarterly means; the rate is the Selic and the spread EMBI+. " +
		"Output, consumption and the trade balance are HP(1600) cycles: section 5.1 speaks of four-quarter differences, but the printed volatilities are those of cycles.")
	// The exchange rate comes from no provider, so the rest must do without it.
	if b.table, b.lacking = s.Series(ctx, recipe(true)); study.Lacking(b.lacking) {
		if b.table, err = s.Series(ctx, recipe(false)); err != nil {
			b.lacking = err
		}
	}
	if b.table == nil {
		return b.lacking
	}
	if b.stats, err = sovereign.MomentsOf(b.table); err != nil {
		return err
	}
	t := table{
		exhibit: "Table 1", title: "Brazil's key statistics",
		statistics: []string{"mean_cpi_inflation", "mean_spread", "corr_spread_cpi_inflation", "corr_spread_nominal_rate", "corr_spread_output"},
		columns:    []column{b.column("brazil")},
	}
	s.Show(t.score(s))
	s.Lack(t.exhibit, "", errors.New("the other nine countries' prices, short rates, output and spreads from 2004 are not at hand"))
	return nil
}

// column returns the data as a table's column.
func (b *brazil) column(name string) column {
	return column{name: name, title: titles["data"], cases: []sovereign.Moments{b.stats}, why: dataWhy}
}

// series returns a column from a quarter on: NaN if there is no such column.
func (b *brazil) series(name string, from data.Period) []float64 {
	values, found := b.table.Column(name)
	if !found {
		values = slices.Repeat([]float64{math.NaN()}, b.table.Len())
	}
	return values[from.Sub(b.table.Start()):]
}

// score gives a table its data column, and the verdict no_data to what that lacks.
func (b *brazil) score(s *study.Sheet, t table) reports.Exhibit {
	t.columns = slices.Insert(t.columns, 0, b.column("data"))
	exhibit := t.score(s)
	if b.lacking != nil && (b.table == nil || slices.Contains(t.statistics, "sd_depreciation")) {
		s.Lack(t.exhibit, "data ", b.lacking)
	}
	return exhibit
}
