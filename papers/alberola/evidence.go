package alberola

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

func monetarySurprises(ctx context.Context, s *study.Sheet) error {
	events, err := decisions(ctx, s, "copom-events", "change")
	if err != nil {
		return err
	}
	s.Say("The change in the exchange rate across each Copom decision is regressed on the surprise in the Selic target. " +
		"N marks the paper's non-Ricardian periods, March to October 2002 and 2012 to 2015, and R the rest.")
	describe(s, "monetary", events)
	s.Show(surprisesFigure("monetary_surprises", "Figure 2", "points", events))
	all := exhibit{inPaper: "Table 1", name: "monetary", title: "The response to a monetary surprise"}
	ordinary := exhibit{inPaper: "Table 2", name: "monetary_ordinary", title: "The response without 14 October 2002"}
	if err := all.scoreLeastSquares(s, events, fourColumns(false)); err != nil {
		return err
	}
	if err := ordinary.scoreLeastSquares(s, events, fourColumns(true)); err != nil {
		return err
	}
	r, _ := all.columns[2].find("shock_R")
	n, _ := all.columns[2].find("shock_N")
	s.Find(reports.Finding{Level: reports.Note, Heading: "The paper's logarithm is to base 10", Text: fmt.Sprintf(
		"It does not say so, but only then do its numbers come out. Effects in percent are 2.3 times those printed. After a surprise of one point "+
			"the price of a dollar moves by %+.2f%% (s.e. %.2f) in Ricardian times and by %+.2f%% (%.2f) in the others: %+.2f and %+.2f in the paper's units.",
		math.Ln10*r.Value, math.Ln10*r.Robust, math.Ln10*n.Value, math.Ln10*n.Robust, r.Value, n.Value)})
	return otherRates(ctx, s)
}

// otherRates repeats Table 1's third column with other quotes of the same exchange rate.
func otherRates(ctx context.Context, s *study.Sheet) error {
	t := &reports.Table{
		Title:   "Table 1 (3) with other quotes of the exchange rate",
		Columns: slices.Concat(reports.Columns("", "quote"), reports.Columns("surprise, R", "effect", "s.e."), reports.Columns("surprise, N", "effect", "s.e.")),
		Notes:   []string{"We use the first row, the earliest quote of the day, as the paper does. Its result in N does not survive a later quote."},
	}
	for _, quote := range []struct{ label, formula string }{
		{"The ECB's fixing, on Brazilian business days", "only_on(brl_eur / usd_eur, ptax)"},
		{"The same, with Brazilian holidays kept", "brl_eur / usd_eur"},
		{"PTAX", "ptax"},
		{"Noon in New York", "brl_usd_noon"},
	} {
		recipe, err := recipeOf(s, "copom-events")
		if err != nil {
			return err
		}
		recipe.Define = append(slices.DeleteFunc(recipe.Define, func(f ingest.Formula) bool { return f.Name == "rate" }),
			ingest.Formula{Name: "rate", Text: "100 * log10(" + quote.formula + ")"})
		events, err := s.Series(ctx, recipe)
		if study.Lacking(err) {
			continue
		} else if err != nil {
			return err
		}
		columns, err := leastSquares(events, specification{byRegime: true})
		if err != nil {
			return err
		}
		row := []reports.Cell{reports.Text(quote.label)}
		for _, name := range []string{"shock_R", "shock_N"} {
			e, _ := columns[0].find(name)
			row = append(row, reports.Number(e.Value, 3), reports.Number(e.Robust, 3))
		}
		t.Rows = append(t.Rows, row)
	}
	s.Show(reports.Exhibit{Name: "other_rates", Table: t})
	return nil
}

func monetaryRegimes(ctx context.Context, s *study.Sheet) error {
	events, err := decisions(ctx, s, "copom-events")
	if err != nil {
		return err
	}
	found, err := findRegimes(ctx, events.Table, 1)
	if err != nil {
		return err
	}
	s.Say("The constant and the slope now follow a hidden Markov chain, with one step a meeting. State 1 has the lower slope. " +
		"The table shows the maximum of the likelihood that is reached from the narrative regimes.")
	e := exhibit{inPaper: "Table 3", name: "monetary_switching", title: "Switching regression on monetary surprises"}
	e.scoreRegimes(s, events, found, "Figure 3")
	if r := found[0]; r.fit.LogLikelihood > r.shown.LogLikelihood {
		s.Find(reports.Finding{Level: reports.Warning, Heading: "Table 3 is a local maximum", Text: fmt.Sprintf(
			"Its first column has log likelihood %.2f. Another maximum has %.2f: its first state holds %.1f meetings, and is more likely than not %s. "+
				"The paper's regimes are those of the maximum to which its own dates lead.",
			r.shown.LogLikelihood, r.fit.LogLikelihood, r.fit.Regimes[0].Events, reports.DescribeSpells(r.fit.Periods, r.fit.Regimes[0].Smoothed))})
	}
	return nil
}

func fiscalSurprises(ctx context.Context, s *study.Sheet) error {
	events, err := releases(ctx, s)
	if err != nil {
		return err
	}
	s.Say("The surprise is the primary deficit less its forecast, in billions of 2010 reais.")
	if events.standIn != "" {
		s.Find(reports.Finding{Level: reports.Note, Heading: "The fiscal results have no verdict", Text: events.standIn})
	}
	describe(s, "fiscal", events)
	s.Show(surprisesFigure("fiscal_surprises", "Figure 4", "billions of 2010 reais", events))
	e := exhibit{inPaper: "Table 4", name: "fiscal", title: "The response to a fiscal surprise"}
	if err := e.scoreLeastSquares(s, events, fourColumns(false)); err != nil {
		return err
	}
	found, err := findRegimes(ctx, events.Table, 3)
	if err != nil {
		return err
	}
	e = exhibit{inPaper: "Table 3", name: "fiscal_switching", title: "Switching regression on fiscal surprises"}
	e.scoreRegimes(s, events, found, "Figure 3")
	return nil
}

func swapSurprises(ctx context.Context, s *study.Sheet) error {
	s.Say("The surprise is the change in the 30-day DI swap rate, SGS 7801, across the decision.")
	events, err := decisions(ctx, s, "copom-swap")
	if err != nil {
		return err
	}
	events.why = "The paper's data are not published, and it does not say which decisions of 2002 and 2003 came before the close."
	s.Show(surprisesFigure("swap_surprises", "Figure 6", "points", events))
	for i, e := range []exhibit{
		{inPaper: "Table 5", name: "swap", title: "The response to a change in the swap rate"},
		{inPaper: "Table 6", name: "swap_ordinary", title: "The response to the swap rate without 14 October 2002"},
	} {
		if err := e.scoreLeastSquares(s, events, fourColumns(i == 1)); err != nil {
			return err
		}
	}
	found, err := findRegimes(ctx, events.Table, 1)
	if err != nil {
		return err
	}
	// The paper says that this column gives state 1 two events: it is the degenerate maximum, not the narrative's.
	found[0].shown = found[0].fit.Maximum
	e := exhibit{inPaper: "Table 7", name: "swap_switching", title: "Switching regression on the swap rate"}
	e.scoreRegimes(s, events, found, "Figure 7")
	return nil
}

func pathSurprises(ctx context.Context, s *study.Sheet) error {
	events, err := decisions(ctx, s, "copom-events", "swap360")
	if err != nil {
		return err
	}
	s.Say("The path surprise is the change in the 360-day swap rate that the Selic surprise does not explain. " +
		"The errors allow for its being estimated. Columns (3) and (4) leave out 14 October 2002.")
	e := exhibit{inPaper: "Table 8", name: "path", title: "The response with path surprises"}
	return e.scoreLeastSquares(s, events, pathColumns)
}
