package arellano

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/sovereign"
)

// printedStatistics are the rows of Tables 4 and 5.
func printedStatistics() []string {
	names := sovereign.MomentNames()
	return names[:slices.Index(names, "mean_debt")]
}

func moment(e *economy, name string) float64 {
	m, _ := e.Moments.Get(name)
	return m.Value
}

func (b *brazil) moments(ctx context.Context, s *study.Sheet) error {
	all, err := solve(ctx, s, nkDefault, nkReference, flexible)
	if err != nil {
		return err
	}
	s.Say("Moments are in percent and unfiltered, and leave out default and the 20 quarters after it. Inflation and depreciation are quarter on quarter, " +
		"compounded to a year; the rate is four times the quarterly one. The paper does not say how it annualises; we infer it from its NK-Reference column.")
	fit := table{exhibit: "Table 3", title: "Model fit", columns: all[:1].columns(simulated)}
	for _, target := range Targets() {
		fit.statistics = append(fit.statistics, target.Name)
	}
	s.Show(b.score(s, fit), b.score(s, table{
		exhibit: "Table 4", title: "Moments: data, NK-Default and the reference models", statistics: printedStatistics(), columns: all.columns(simulated),
	}))

	nk, reference, flex := all[0], all[1][0], all[2]
	printed, _ := s.Published("Table 4", nkDefault+" mean_spread")
	s.Find(reports.Finding{
		Level: reports.Warning, Heading: "The printed parameters and the printed spreads",
		Text: fmt.Sprintf("Table 2 as printed (case A) gives a mean spread of %.2f, against the paper's %s, and a mean debt of %.2f, where the paper's grid ends at %.2f. "+
			"With λ0 at the end of its rounding interval (case B) they are %.2f and %.2f. Case A is what is scored; B is our sensitivity case, and not the authors' calibration.",
			moment(nk[caseA], "mean_spread"), printed.Text, moment(nk[caseA], "mean_debt"), debtMaxB, moment(nk[caseB], "mean_spread"), moment(nk[caseB], "mean_debt")),
	})
	s.Find(reports.Finding{Level: reports.Note, Heading: "The paper's two findings", Items: []string{
		fmt.Sprintf("Default risk and the nominal rate: its standard deviation is %.2f without default, and with it %.2f in A and %.2f in B.",
			moment(reference, "sd_nominal_rate"), moment(nk[caseA], "sd_nominal_rate"), moment(nk[caseB], "sd_nominal_rate")),
		fmt.Sprintf("Sticky prices and the mean spread: they take it from %.2f to %.2f in A, and from %.2f to %.2f in B.",
			moment(flex[caseA], "mean_spread"), moment(nk[caseA], "mean_spread"), moment(flex[caseB], "mean_spread"), moment(nk[caseB], "mean_spread")),
	}})
	return nil
}

func extensions(ctx context.Context, s *study.Sheet) error {
	all, err := solve(ctx, s, nkDefault, localCurrency, strongerRule, outputGap, flexible)
	if err != nil {
		return err
	}
	s.Show(table{
		exhibit: "Table 5", title: "Moments: extended models", statistics: printedStatistics(), columns: all[:4].columns(simulated),
		notes: []string{"The paper does not say how the default-free bond in local currency is priced during default; we price it as at zero debt. " +
			"Flexible-price output is averaged over the quarters that moments count."},
	}.score(s))
	s.Show(table{
		exhibit: "Table 6", title: "Welfare relative to Default-Reference, in percent of consumption",
		columns: all.columns(func(e *economy) sovereign.Moments {
			return sovereign.Moments{{Name: "welfare", Value: e.Welfare - all[4][e.Case].Welfare}}
		}),
	}.score(s))
	var panels []panel
	for i, variant := range all[1:4] {
		pair := solved{all[0], variant}
		s.Show(responseFigure(fmt.Sprint("Figure ", 10+i), titles[variant[0].Variant]+": responses to productivity", pair, recessionOf))
		for _, p := range []panel{wedgePanel, ratePanel} {
			p.title, p.only = titles[variant[0].Variant]+": "+strings.ToLower(p.title), []string{nkDefault, variant[0].Variant}
			panels = append(panels, p)
		}
	}
	s.Show(ruleFigure("Figure 13", "The monetary wedge and the nominal rate in the extended models", all[:4], panels...))
	return nil
}

func globalReference(ctx context.Context, s *study.Sheet) error {
	all, err := solve(ctx, s, nkReference, globalNoDefault)
	if err != nil {
		return err
	}
	s.Say("Appendix E sets λ0 = −0.145 and βg = β. We also set r = 1/β − 1, which it does not state but its trade balance needs, with ϱD = 0.00001, debt up to 1.6 and inflows bounded by 0.06.")
	t := table{
		exhibit: "Table 7", title: "NK-Reference by first-order and by global methods", columns: all.columns(simulated),
		statistics: slices.DeleteFunc(printedStatistics(), func(name string) bool { return strings.HasPrefix(name, "corr_spread") }),
	}
	t.columns[1].why = "The paper gives neither the grid nor the interest rate of this economy, and its debt is nearly a random walk."
	s.Show(t.score(s), ruleFigure("Figure 14", "Debt and the monetary wedge without default", all, wedgePanel, ratePanel))
	return nil
}
