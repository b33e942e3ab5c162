package papers

import (
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/papers/internal/study"
)

// A toy paper prints the last of a series, which takes a long computation, and a constant.
type toy struct {
	computed  int
	afterward func() // runs between the two sections
}

func (y *toy) paper(name string) study.Paper {
	last := func(ctx context.Context, s *study.Sheet) error {
		table, err := s.Series(ctx, ingest.Recipe{Observables: []ingest.Formula{{Name: "x", Text: "us_deflator"}}})
		if err != nil {
			return err
		}
		value, err := study.Keep(s, "last", func() (float64, error) {
			y.computed++
			x, _ := table.Column("x")
			return x[len(x)-1], nil
		})
		s.Score("Table 1", "last", study.Value{Ours: value, Why: "Another <vintage>."})
		return err
	}
	constant := func(_ context.Context, s *study.Sheet) error {
		if y.afterward != nil {
			y.afterward()
		}
		s.Score("Table 1", "log of a half", study.Value{Ours: math.Log(0.5)})
		return nil
	}
	return study.Paper{
		Name: name, Citation: name, Title: "A toy",
		Published: "# Made up.\nexhibit,cell,published\nTable 1,last,101.0\nTable 1,log of a half,-0.690\n",
		Sections:  []study.Section{{Title: "Data", Scores: []string{"Table 1"}, Run: last}, {Title: "Model", Scores: []string{"Table 1"}, Run: constant}},
	}
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func setLast(t *testing.T, o Options, last string) {
	write(t, filepath.Join(o.From, "fred", "GDPDEF.csv"), "date,GDPDEF\n2019-01-01,99\n2019-04-01,100\n2019-07-01,"+last+"\n")
}

// column returns one column of the scorecard, under its heading.
func column(t *testing.T, o Options, heading string) (cells []string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(read(t, o.Out, scorecardFile))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range records[1:] {
		cells = append(cells, r[slices.Index(records[0], heading)])
	}
	return cells
}

func TestScorecardKeepsPrintedDigitsAndExplainsEachMiss(t *testing.T) {
	o := Options{From: t.TempDir(), Out: t.TempDir()}
	setLast(t, o, "102")
	if _, err := reproduce(t.Context(), o, []study.Paper{new(toy).paper("a")}); err != nil {
		t.Fatal(err)
	}
	want := `paper,exhibit,cell,published,ours,error,verdict,note
a,Table 1,last,101.0,102,0,differs,"Ours less the paper's is +1, where the rule allows 0.05. Another <vintage>."
a,Table 1,log of a half,-0.690,-0.6931471805599453,0,differs,"Ours less the paper's is -0.00315, where the rule allows 0.0005. We know of no cause."
`
	if got := read(t, o.Out, scorecardFile); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if page := read(t, o.Out, "a", study.ReportFile); !strings.Contains(page, "Another &lt;vintage&gt;.") || !strings.Contains(page, "GDPDEF") {
		t.Error("the report lacks the note, as text, or the series")
	}
	if !strings.Contains(read(t, o.Out, indexFile), `href="a/report.html"`) {
		t.Error("the index does not lead to the report")
	}
}

func TestMissingDataAreNoErrorButBadDataAre(t *testing.T) {
	o := Options{From: t.TempDir(), Out: t.TempDir()}
	two := []study.Paper{new(toy).paper("a"), new(toy).paper("b")}
	if _, err := reproduce(t.Context(), o, two); err != nil {
		t.Fatal(err)
	}
	if got := column(t, o, "verdict"); !slices.Equal(got, []string{"no_data", "differs", "no_data", "differs"}) {
		t.Errorf("verdicts %v", got)
	}
	if note := column(t, o, "note")[0]; !strings.Contains(note, "GDPDEF") {
		t.Errorf("the note %q does not name the series", note)
	}

	setLast(t, o, "9000") // outside the series' range
	summary, err := reproduce(t.Context(), o, two)
	if summary == nil || !badinput.Is(err) || !strings.Contains(err.Error(), "a: Data: ") || !strings.Contains(err.Error(), "b: Data: ") {
		t.Fatalf("summary %v, error %v", summary, err)
	}
	if ours, notes := column(t, o, "ours"), column(t, o, "note"); ours[2] != "" || !strings.HasPrefix(notes[2], "Not computed: ") || ours[3] == "" {
		t.Errorf("ours %q, notes %q", ours, notes)
	}
}

func TestResumesUntilDataChange(t *testing.T) {
	o := Options{From: t.TempDir(), Out: t.TempDir()}
	setLast(t, o, "101")
	ctx, cancel := context.WithCancel(t.Context())
	y := &toy{afterward: cancel}
	one := []study.Paper{y.paper("a")}
	if _, err := reproduce(ctx, o, one); !errors.Is(err, context.Canceled) {
		t.Fatalf("error %v", err)
	}
	again := func(what string, computed int, ours string) {
		t.Helper()
		if _, err := reproduce(t.Context(), o, one); err != nil {
			t.Fatal(err)
		}
		if got := column(t, o, "ours")[0]; y.computed != computed || got != ours {
			t.Errorf("%s: computed %d times and got %s; want %d and %s", what, y.computed, got, computed, ours)
		}
	}
	again("resumed", 1, "101")
	setLast(t, o, "103")
	again("revised", 2, "103")
	kept := filepath.Join(o.Out, "a", ".kept", "last")
	write(t, kept, read(t, kept)+"x")
	again("damaged", 3, "103")
	write(t, kept, strings.Replace(read(t, kept), "reproduce 1", "reproduce 2", 1))
	again("of another version", 4, "103")
}

func TestEveryCellMustBeScoredOnce(t *testing.T) {
	o := Options{From: t.TempDir(), Out: t.TempDir()}
	setLast(t, o, "101")
	p := new(toy).paper("a")
	p.Sections[0] = p.Sections[1]
	_, err := reproduce(t.Context(), o, []study.Paper{p})
	if err == nil || !strings.Contains(err.Error(), "log of a half is scored twice") || !strings.Contains(err.Error(), "last is never scored") {
		t.Errorf("error %v", err)
	}
}

func TestASecondProcessIsRefused(t *testing.T) {
	o := Options{From: t.TempDir(), Out: t.TempDir()}
	var second error
	y := &toy{afterward: func() { _, second = reproduce(t.Context(), o, nil) }}
	if _, err := reproduce(t.Context(), o, []study.Paper{y.paper("a")}); err != nil {
		t.Fatal(err)
	}
	if second == nil || !strings.Contains(second.Error(), "another reproduction") {
		t.Errorf("error %v", second)
	}
}

func TestAReportThatCannotBeWrittenStopsNothingElse(t *testing.T) {
	o := Options{From: t.TempDir(), Out: t.TempDir()}
	write(t, filepath.Join(o.Out, "a"), "a file where the folder would go")
	_, err := reproduce(t.Context(), o, []study.Paper{new(toy).paper("a"), new(toy).paper("b")})
	if err == nil || !strings.HasPrefix(err.Error(), "a: the report: ") || len(column(t, o, "verdict")) != 4 {
		t.Errorf("error %v", err)
	}
	if index := read(t, o.Out, indexFile); strings.Contains(index, "a/report.html") || !strings.Contains(index, "b/report.html") {
		t.Error("the index must lead only to the report that exists")
	}
}
