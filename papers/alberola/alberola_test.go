package alberola

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/internal/studytest"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sharedTable(t *testing.T, name string, columns ...string) *data.Table {
	return must(ingest.ReadTable(testenv.Shared(t, name), columns, ingest.Reading{}))
}

// runSections runs sections that score nothing.
func runSections(t *testing.T, from string, sections ...func(context.Context, *study.Sheet) error) {
	paper := study.Paper{Name: "alberola", Published: "# none\nexhibit,cell,published\n"}
	for i, run := range sections {
		paper.Sections = append(paper.Sections, study.Section{Title: strconv.Itoa(i), Run: run})
	}
	studytest.Run(t, paper, from)
}

// A reference is one result of a separate implementation in NumPy. Its error is NaN where it has none.
type reference struct {
	table, column, term string
	value, error        float64
}

// references leaves out Table 3 (4), where that implementation stopped on a boundary.
func references(t *testing.T) (all []reference) {
	text := must(os.ReadFile(testenv.Shared(t, "reference/alberola_published.csv")))
	for _, r := range must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:] {
		if r[6] == "" || r[0] == "3" && r[1] == "4" {
			continue
		}
		se := math.NaN()
		if r[7] != "" {
			se = must(strconv.ParseFloat(r[7], 64))
		}
		all = append(all, reference{r[0], r[1], r[2], must(strconv.ParseFloat(r[6], 64)), se})
	}
	if len(all) < 150 {
		t.Fatalf("only %d reference values", len(all))
	}
	return all
}

func TestRegressionsMeetTheReference(t *testing.T) {
	names := slices.Concat([]string{"de", "shock", "nonricardian"}, controls)
	monetary := sharedTable(t, "reference/alberola_events.csv", append(names, "swap360", "filtered_t3c1", "smoothed_t3c1", "filtered_t3c2", "smoothed_t3c2")...)
	fiscal := sharedTable(t, "reference/alberola_events_fiscal.csv", append(names, "filtered_t3c3", "smoothed_t3c3")...)
	tables := map[string][]column{
		"1": must(leastSquares(monetary, fourColumns(false)...)), "2": must(leastSquares(monetary, fourColumns(true)...)),
		"4": must(leastSquares(fiscal, fourColumns(false)...)), "8": must(leastSquares(monetary, pathColumns...)),
	}
	found := slices.Concat(must(findRegimes(t.Context(), monetary, 1)), must(findRegimes(t.Context(), fiscal, 3)))
	for i, events := range []*data.Table{monetary, monetary, fiscal} {
		tables["3"] = append(tables["3"], found[i].column())
		state := found[i].shown.Regimes[1]
		for name, got := range map[string][]float64{"filtered": state.Filtered, "smoothed": state.Smoothed} {
			want, _ := events.Column(fmt.Sprintf("%s_t3c%d", name, i+1))
			for e := range got {
				near(t, fmt.Sprintf("Table 3 (%d), %s at %s", i+1, name, events.Period(e)), got[e], want[e], 1e-5)
			}
		}
	}
	near(t, "the highest maximum of Table 3 (1)", found[0].fit.LogLikelihood, -67.6673, 1e-4)
	near(t, "the highest maximum of Table 3 (2)", found[1].fit.LogLikelihood, -64.7625, 1e-4)
	for _, r := range references(t) {
		what, c := fmt.Sprintf("Table %s (%s) %s", r.table, r.column, r.term), tables[r.table][must(strconv.Atoi(r.column))-1]
		if r.term == "loglik" {
			near(t, what, c.logLikelihood, r.value, 1e-4)
			continue
		}
		got, _ := c.find(r.term)
		near(t, what, got.Value, r.value, 1e-5)
		if !math.IsNaN(r.error) {
			near(t, what+"'s error", got.Robust, r.error, 1e-5)
		}
	}
}

func TestScorecardFromRawSeries(t *testing.T) {
	paper := Paper()
	paper.Sections = slices.DeleteFunc(paper.Sections, func(s study.Section) bool { return s.Title == "The same with priors" }) // it has its own test
	result := studytest.Run(t, paper, testenv.Shared(t, "data"))
	for _, r := range references(t) {
		if r.term != "loglik" {
			row := studytest.Row(t, result, "Table "+r.table, fmt.Sprintf("(%s) %s", r.column, r.term))
			near(t, row.Exhibit+" "+row.Cell, row.Ours, r.value, 1e-5)
		}
	}
	for _, row := range result.Rows {
		lacks := slices.Contains([]string{"Table 4", "Table 5", "Table 6", "Table 7"}, row.Exhibit) ||
			strings.HasPrefix(row.Cell, "fiscal") || row.Exhibit == "Table 3" && row.Cell >= "(3)"
		if lacks != (row.Verdict == study.NoData) {
			t.Errorf("%s, %s: %s", row.Exhibit, row.Cell, row.Verdict)
		}
	}
}

// The 360-day swap and the open calendar stand in for the series that a user would supply.
func TestSuppliedSeriesFillTheirTables(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(testenv.Shared(t, "data"))); err != nil {
		t.Fatal(err)
	}
	for from, to := range map[string]string{"bcb/7806.csv": "bcb/7801.csv", "investing/br_budget_surplus.csv": fullCalendar + ".csv"} {
		if err := os.Link(filepath.Join(dir, from), filepath.Join(dir, to)); err != nil {
			t.Fatal(err)
		}
	}
	paper := Paper()
	paper.Sections = slices.DeleteFunc(paper.Sections, func(s study.Section) bool { return s.Scores == nil })
	result := studytest.Run(t, paper, dir)
	if totals := study.Count(result.Rows); totals.NoData > 0 {
		t.Errorf("%+v", totals)
	}
	// The separate implementation has these for Table 1 (3) with that swap as the shock.
	near(t, "the slope in R", studytest.Row(t, result, "Table 5", "(3) shock_R").Ours, 0.135, 5e-4)
	near(t, "the slope in N", studytest.Row(t, result, "Table 5", "(3) shock_N").Ours, 0.021, 5e-4)
}

func TestWithoutDataEveryCellSaysSo(t *testing.T) {
	result := studytest.Run(t, Paper(), "")
	if totals := study.Count(result.Rows); totals.NoData == 0 || totals.NoData != len(result.Rows) {
		t.Errorf("%+v", totals)
	}
}

func TestShownEquilibriaAgreeWithTheirClosedForms(t *testing.T) {
	for _, q := range must(equilibria()) {
		if !math.IsNaN(q.closed.Monetary) {
			near(t, q.label, q.solved.Impact().Monetary, q.closed.Monetary, 1e-10)
			near(t, q.label, q.solved.Impact().Fiscal, q.closed.Fiscal, 1e-10)
		}
	}
}

// With two standardised changes a and b, positively correlated, the component is their mean and the residual half their difference.
func TestOwnRiskOfTwoCountries(t *testing.T) {
	own, share, err := ownRisk([][]float64{{0, 1, 1, 0}, {0, 10, 0, 0}}) // a = (1, 0, -1) and b = (1, -1, 0), which correlate 0.5
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the share", share, 0.75, 1e-12)
	for i, want := range []float64{0, 0, 0.5, 0} {
		near(t, "the residual", own[i], want, 1e-12)
	}
}

// The values are the separate implementation's.
func TestOwnRiskOfBrazil(t *testing.T) {
	runSections(t, testenv.Shared(t, "data"), func(ctx context.Context, s *study.Sheet) error {
		table, spreads, err := emergingSpreads(ctx, s)
		if err != nil {
			return err
		}
		own, share, err := ownRisk(spreads)
		near(t, "the changes", float64(table.Len()-1), 3101, 0)
		near(t, "the share of variance", share, 0.6972, 5e-5)
		for year, want := range map[int]float64{2012: -9.62, 2015: 17.98} {
			next, _ := slices.BinarySearchFunc(periodsOf(table), data.Day(year+1, 1, 1), data.Period.Compare)
			near(t, fmt.Sprint("the residual at the end of ", year), own[next-1], want, 5e-3)
		}
		return err
	})
}
