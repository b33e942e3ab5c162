package data

import (
	"bytes"
	"math"
	"strings"
	"testing"
)

func threeEvents(t *testing.T) *Table {
	t.Helper()
	table, err := NewEvents([]Period{Day(2002, 9, 18), Day(2002, 10, 14), Day(2002, 10, 23)}, []string{"y"}, [][]float64{{1, math.NaN(), 3}})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestEventsKeepTheirDays(t *testing.T) {
	table, err := threeEvents(t).Slice(1, 3).WithColumns([]string{"z"}, [][]float64{{5, 6}})
	if err != nil {
		t.Fatal(err)
	}
	var b bytes.Buffer
	if err := table.WriteIPC(&b); err != nil {
		t.Fatal(err)
	}
	back, err := ReadIPC(&b)
	if err != nil {
		t.Fatal(err)
	}
	if got := csvOf(t, back); got != "date,z\n2002-10-14,5\n2002-10-23,6\n" || !back.HasEvents() || back.Start() != Index(2) || back.Period(2) != Index(4) {
		t.Errorf("got %q from row %s", got, back.Start())
	}
}

func TestBetween(t *testing.T) {
	for _, c := range []struct {
		first, last Period
		want        string
	}{
		{Month(2002, 10), Period{}, "2002-10-14,\n2002-10-23,3\n"},
		{Period{}, Quarter(2002, 3), "2002-09-18,1\n"},
		{Day(2002, 10, 14), Day(2002, 10, 14), "2002-10-14,\n"},
		{Index(3), Index(3), "2002-10-23,3\n"},
		{Year(2003), Year(2001), ""},
	} {
		if got := csvOf(t, threeEvents(t).Between(c.first, c.last)); got != "date,y\n"+c.want {
			t.Errorf("from %s to %s: got %q", c.first, c.last, got)
		}
	}
}

func TestNewEventsRefusals(t *testing.T) {
	for want, days := range map[string][]Period{
		"0 days for 2": nil, `event 1 is dated "2002-10"`: {Month(2002, 10), Day(2003, 1, 1)}, "event 2": {Day(2003, 1, 1), Day(2003, 1, 1)},
	} {
		if _, err := NewEvents(days, []string{"y"}, [][]float64{{1, 2}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
