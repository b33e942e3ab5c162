package reports

import (
	"slices"
	"strings"
	"testing"
)

func TestAWideTableFoldsBetweenGroups(t *testing.T) {
	table := &Table{
		Columns: slices.Concat(Columns("", "Name", "Why"), Columns("First", "a", "b"), Columns("Second", "c", "d")),
		Rows: [][]Cell{
			append(texts("x", "a remark that is too long for one line of a narrow table"), numbers(6, 100, 200, 300, 400)...),
			{Text("y"), {}, Number(1, 6).Flagged()},
		},
		Notes: []string{strings.Repeat("word ", 18)},
	}
	want := `                                         -------- First --------
Name  Why                                         a            b
x     a remark that is too long for one  100.000000   200.000000
      line of a narrow table
y                                          1.000000*

      ------- Second -------
Name           c           d
x     300.000000  400.000000

y
` + strings.Repeat("word ", 15) + "word\nword word\n"
	if got := written(t, table.WriteText); got != want {
		t.Errorf("got\n%s", got)
	}
}
