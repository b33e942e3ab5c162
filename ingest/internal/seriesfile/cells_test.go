package seriesfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
)

func readDates(dates string, o Options) (string, error) {
	file := "when;x\n" + strings.ReplaceAll(dates, "|", ";0,5\n") + ";0,5\n"
	s, err := readBytes([]byte(file), o)
	return strings.Trim(fmt.Sprint(s.Periods), "[]"), err
}

func TestDates(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2009Q4 2010Q1 2010Q2": {
			"2009Q4|2010q1|2010-Q2", "2009 T4|2010 T1|2010 T2", "2009.IV|2010.I|2010.II", "4T2009|1T2010|2T2010", "4T09|1T10|2T10", "09Q4|10Q1|10Q2",
			"Q4 2009|Q1/2010|Q2-10", "4º trimestre 2009|1° Trim. 2010|2o trimestre de 2010", "4th quarter 2009|1st quarter 2010|second quarter 2010",
			"outubro-dezembro 2009|janeiro-março 2010|abr-mai-jun 2010", "200904|201001|201002", "2009:4|2010:1|2010:2", "2009.4|2010.1|2010.2",
			"2009.75|2010|2010.25", "2009,75|2010,00|2010,25", "2.00975e+03|2.01e+03|2.01025e+03", "2009-10-01|2010-01-01|2010-04-01",
			"2009-12-31|2010-03-31|2010-06-30", "01/10/2009|01/01/2010|01/04/2010", "10/1/2009|1/1/2010|4/1/2010", "dez/09|mar/10|jun/10",
		},
		"2009-10 2009-11 2009-12 2010-01": {
			"2009.10|2009.11|2009.12|2010.01", "2009.1|2009.11|2009.12|2010.01", "2009.1|2009.11|2009.12|2010.1", "200910|200911|200912|201001", "10/2009|11/2009|12/2009|1/2010",
			"2009M10|2009m11|2009M12|2010M1", "out/09|nov/09|dez/09|jan/10", "October 2009|NOVEMBER 2009|Dec-2009|2010 Jan", "10.2009|11.2009|12.2009|01.2010",
			"outubro de 2009|nov. 2009|dezembro/2009|janeiro 2010*", "ago-set-out 2009|set-out-nov 2009|out-nov-dez 2009|nov-dez-jan 2010",
			"2009.75|2009.833|2009.917|2010", "40087|40118|40148|40179", "2009-10-30|2009-11-30|2009-12-31|2010-01-29",
			"2010-01|2009-12|2009-11|2009-10", "out/09|01/11/2009|dez/09|01/01/2010",
		},
		"2010-01-12 2010-01-13": {
			"12/01/2010|13/01/2010", "1/12/2010|1/13/2010", "12.01.10|13.01.10", "2010/1/12|2010.01.13", "20100112|20100113", "12 Jan 2010|13-jan-10",
			"Jan 12, 2010|January 13th, 2010", "12 de janeiro de 2010|13/01/2010", "2010-01-12T23:00:00-03:00|2010-01-13 00:00", "1/12/2010 12:00:00 AM|1/13/2010 0:00",
		},
		"1999 2000":                          {"1999|2000", "1999.0|2000.0", "1999Y|2000Y", "1999-01-01|2000-01-01", "31/12/1999|31/12/2000", "01/01/1999|01/01/2000"},
		"2009-09 2009-10 2009-11":            {"2009.9|2009.1|2009.11", "2009,11|2009,1|2009,9", "2009.9|2009.10|2009.11", "2009.09|2009.1|2009.11"},
		"2009Q1 2009Q2 2009Q3 2009Q4 2010Q1": {"2009.1|2009.4|2009.7|2009.1|2010.1", "2010.1|2009.1|2009.7|2009.4|2009.1"},
		"1949-12 1950-01":                    {"1949-12|1950-01"},
		"1999-12 2000-01":                    {"Dec-99|Jan-00"},
		"2010Q1 2010Q2 2010Q3 2010Q4 2011Q1": {"20101|20102|20103|20104|20111"},
		"2010-01 2010-02 2010-03":            {"2010.01|2010.02|2010.03", "01/2010|02/2010|03/2010"},
	} {
		for _, dates := range spellings {
			if got, err := readDates(dates, Options{}); err != nil || got != want {
				t.Errorf("%s: got %s, %v; want %s", dates, got, err, want)
			}
		}
	}
}

func TestTwoDigitYearsStayInSequence(t *testing.T) {
	got, err := readDates("jan/47|jan/80|jan/99|jan/24", Options{})
	if want := "1947 1980 1999 2024"; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestAmbiguousDatesAreSettledByTheOptionNamed(t *testing.T) {
	for _, c := range []struct {
		dates, message string
		options        Options
		want           string
	}{
		{"01/02/2020|01/03/2020|01/04/2020", "line 2...--date-order dmy or mdy", Options{DateOrder: "dmy"}, "2020-02 2020-03 2020-04"},
		{"01/02/2020|01/03/2020|01/04/2020", "date_order", Options{DateOrder: "mdy"}, "2020-01-02 2020-01-03 2020-01-04"},
		{"01/02/2020|03/04/2020|05/06/2020", "--date-order", Options{DateOrder: "mdy"}, "2020-01-02 2020-03-04 2020-05-06"},
		{"202001|202002|202003", "--frequency monthly or quarterly", Options{Frequency: data.Quarterly}, "2020Q1 2020Q2 2020Q3"},
		{"03/2019|04/2019|01/2020", "--frequency", Options{Frequency: data.Monthly}, "2019-03 2019-04 2020-01"},
	} {
		_, err := readDates(c.dates, Options{})
		checkMessage(t, err, c.message)
		if got, err := readDates(c.dates, c.options); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.dates, got, err, c.want)
		}
	}
}

func TestImpossibleDates(t *testing.T) {
	for dates, want := range map[string]string{
		"2021-02-27|2021-02-28|2021-02-29": "line 4...not a day of the calendar",
		"13/01/2020|01/14/2020":            "line 2...day first...line 3",
		"2020Q1|2020Q2|2020-07":            "line 4...monthly...quarterly",
		"24/01/31|24/02/01|24/02/02":       "two-digit year",
	} {
		_, err := readDates(dates, Options{})
		checkMessage(t, err, want)
	}
}

func readNumbers(header, numbers string, o Options) (string, error) {
	file, separator := header+"\n", header[4:5]
	for i, number := range strings.Split(numbers, "|") {
		file += fmt.Sprintf("%s%s\"%s\"\n", data.Quarter(2000, i+1), separator, number)
	}
	s, err := readBytes([]byte(file), o)
	return strings.Trim(fmt.Sprint(s.Values), "[]"), err
}

func TestNumbers(t *testing.T) {
	for _, c := range [][3]string{
		{"date;x", "1.234|5,5", "1234 5.5"},
		{"date;x", "1.234|5.5", "1.234 5.5"},
		{"date;x", "1.234|0.123", "1.234 0.123"},
		{"date;x", "1,234|12,345,678", "1234 1.2345678e+07"},
		{"date;x", "1.234,5|1 234,5|1\u00a0234|1'234", "1234.5 1234.5 1234 1234"},
		{"date;x", "1,5E-3|2e2|,5|5,", "0.0015 200 0.5 5"},
		{"date;x", "−1,5|(2,5)|3,5-|+4|- 5", "-1.5 -2.5 -3.5 4 -5"},
		{"date;x", "R$ 1,5|-R$ 2,5|3,5%|４,５", "1.5 -2.5 3.5 4.5"},
		{"date;x", "1|-|...|NA|n/d|#N/A|NaN|null", "1 NaN NaN NaN NaN NaN NaN NaN"},
		{"date,x", "-14.460B|0.5M|1,250.5K", "-1.446e+10 500000 1.2505e+06"},
		{"date,x", "1.234|2.345", "1.234 2.345"},
		{"data;valor", "1,234|2,345", "1.234 2.345"},
		{"Data;13621 - Reservas", "356.886|357.001", "356886 357001"},
	} {
		if got, err := readNumbers(c[0], c[1], Options{}); err != nil || got != c[2] {
			t.Errorf("%s under %s: got %s, %v; want %s", c[1], c[0], got, err, c[2])
		}
	}
}

func TestAmbiguousNumbersAreSettledByTheOptionNamed(t *testing.T) {
	for _, c := range [][4]string{
		{"date;x", "1.234|2.345", "1.234 2.345", "1234 2345"},
		{"data;valor", "1.234|999", "1.234 999", "1234 999"},
		{"date\tx", "1,234|2", "1234 2", "1.234 2"},
		{"date,x", "1,234|2", "1234 2", "1.234 2"},
	} {
		_, err := readNumbers(c[0], c[1], Options{})
		checkMessage(t, err, "line 2...ambiguous...--decimal point or comma")
		for mark, want := range map[string]string{"point": c[2], "comma": c[3]} {
			if got, err := readNumbers(c[0], c[1], Options{Decimal: mark}); err != nil || got != want {
				t.Errorf("%s with a decimal %s: got %s, %v; want %s", c[1], mark, got, err, want)
			}
		}
	}
	_, err := readNumbers("date;x", "1.234|1,5|1.5", Options{})
	checkMessage(t, err, "ambiguous")
	_, err = readNumbers("date;x", "1.234|1.5", Options{Decimal: "comma"})
	checkMessage(t, err, "line 3...does not have a decimal comma")
}

func TestAnotherColumnSettlesTheDecimalMark(t *testing.T) {
	s, err := readBytes([]byte("Data,a,b\n2020Q1,\"118.087\",\"1,5%\"\n"), Options{Column: "a"})
	if err != nil || s.Values[0] != 118087 {
		t.Errorf("got %v, %v", s.Values, err)
	}
}

func TestNotNumbers(t *testing.T) {
	for _, text := range []string{"inf", "1e999", "#DIV/0!", "1.2.3", "12 34", "1,23,456", "0x10", "1_000", "5²", "1.5 (p)", "--1", "1e", "TRUE", "3M", "1.5X"} {
		_, err := readNumbers("date;x", "1|2|"+text, Options{})
		checkMessage(t, err, "line 4..."+text)
	}
}
