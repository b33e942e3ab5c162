package seriesfile

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func checkReading(t *testing.T, content []byte, want string) {
	t.Helper()
	s, err := readBytes(content, Options{})
	if got := printed(t, s); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestResavedFilesReadAsTheCleanOne(t *testing.T) {
	for name, file := range map[string]string{
		"clean":                "date,x|2010-02-01,1.5|2010-03-01,2.5",
		"rows in quotes":       `"date,x"|"2010-02-01,1.5"|"2010-03-01,2.5"`,
		"quotes within quotes": `"""data"";""valor""";;|"01/02/2010;""1,5""";;|"01/03/2010;""2,5""";;`,
		"some rows in quotes":  `Data;x|"02/2010;1,5"|"03/2010;2,5"`,
		"year on its own row":  "Mês;x|2010;|Fev;1,5|Mar;2,5",
		"padded":               "date,x;;|2010-02-01,1.5;;|2010-03-01,2.5;;|;;",
		"padded with commas":   "data;x,,|02/2010;1,5,|03/2010;2,5,",
		"SGS in capitals":      "DATA;VALOR|01/02/2010;1,5|01/03/2010;2,5",
		"serials as numbers":   "d;x|40210,00;1,5|40238,00;2,5",
		"long dates":           "d;x|segunda-feira, 1 de fevereiro de 2010;1,5|Monday, March 1, 2010;2,5",
		"footnotes":            "d;x|fev/10 (1);1,5|mar/10¹;2,5",
		"UTF-8 twice":          "d;x|fevereiro 2010;1,5|marÃ§o 2010;2,5",
		"Macintosh":            "d;x|fevereiro 2010;1,5|mar\x8do 2010;2,5",
		"MS-DOS":               "d;x|fevereiro 2010;1,5|mar\x87o 2010;2,5",
		"year written once":    "d;x|2010 Fev;1,5|Mar;2,5",
	} {
		t.Run(name, func(t *testing.T) { checkReading(t, example{file: file}.content(), "2010-02,1.5|2010-03,2.5") })
	}
}

func TestThreeDecimalsAfterAComma(t *testing.T) {
	for _, file := range []string{"DATE;X|2010Q1;11,141|2010Q2;11,299", "observation_date\tX|2010Q1\t11,141|2010Q2\t11,299"} {
		checkReading(t, example{file: file}.content(), "2010Q1,11.141|2010Q2,11.299")
	}
	_, err := readBytes(example{file: "Date;1 - X|2010Q1;11,141|2010Q2;11,299"}.content(), Options{})
	checkMessage(t, err, "--decimal")
}

func TestYearsOnRowsOfTheirOwn(t *testing.T) {
	checkReading(t, example{file: "Período;x|2010;|II;1|III;2|IV;3|2011;|I;4|II;5|III;6"}.content(),
		"2010Q2,1|2010Q3,2|2010Q4,3|2011Q1,4|2011Q2,5|2011Q3,6")
}

func TestSIDRAKeepsItsZeroWhenResaved(t *testing.T) {
	checkReading(t, example{file: ";|TABELA 1 - X;|MÊS;X|jan/10;-|fev/10;1,5"}.content(), "2010-01,0|2010-02,1.5")
}

func TestTwoYearsOfQuartersWrittenLikeMonths(t *testing.T) {
	got, err := readDates("2010.03|2010.04|2011.01|2011.02|2011.03|2011.04|2012.01|2012.02", Options{})
	if want := "2010Q3 2010Q4 2011Q1 2011Q2 2011Q3 2011Q4 2012Q1 2012Q2"; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestDamageIsNotReadPast(t *testing.T) {
	for file, want := range map[string]string{
		"d;x|jam/10;1|fev/10;2|mar/10;3":                       `line 2: "jam/10" is not a date`,
		"d;x|;1,5|fev/10;2|mar/10;3":                           "line 2: the value 1,5 has no date",
		"d;x|nov/10;1|dez;2|jan;3":                             `line 4: "jan" is not a date`,
		"mês;x|2009;3|jan;4|fev;5|mar;6|2010;9":                `"jan" is not a date`,
		"d;x|1º semestre 2010;1|2º semestre 2010;2":            `"1º semestre 2010" (line 2) is not a date`,
		"d;x|2010Q1;0.392871|2010Q2;1.234.567|2010Q3;-0.51234": `line 3: "1.234.567" seems to have lost its decimal point`,
	} {
		t.Run(file, func(t *testing.T) {
			_, err := readBytes(example{file: file}.content(), Options{})
			checkMessage(t, err, want)
		})
	}
}

func TestUnreadDatesInReverseAreNotTakenInFileOrder(t *testing.T) {
	for _, dates := range []string{"2.011,25 2.011,00 2.010,75 2.010,50 2.010,25", "S2014 S2013 S2012 S2011 S2010"} {
		file := "quando;y\n" + strings.ReplaceAll(dates, " ", ";0,5\n") + ";1,5\n"
		_, err := ReadTable(writeFile(t, t.TempDir(), "f.csv", []byte(file)), []string{"y"}, Options{})
		checkMessage(t, err, "line 2...reverse order...--cells")
	}
}

func TestWorkbooksMadeFromTextOfAnotherLocale(t *testing.T) {
	save := func(rows []string, number float64) []byte {
		book := excelize.NewFile()
		for i, row := range rows {
			cells := strings.Fields(row)
			if err := book.SetSheetRow("Sheet1", "A"+string(rune('1'+i)), &cells); err != nil {
				t.Fatal(err)
			}
		}
		if number != 0 {
			if err := book.SetCellFloat("Sheet1", "B3", number, -1, 64); err != nil {
				t.Fatal(err)
			}
		}
		content, err := book.WriteToBuffer()
		if err != nil {
			t.Fatal(err)
		}
		return content.Bytes()
	}
	checkReading(t, save([]string{"date,x", "2010Q1,0.25", "2010Q2,1.5"}, 0), "2010Q1,0.25|2010Q2,1.5")
	mixed := []string{"date x", "2010Q1 0.25", "2010Q2"}
	checkReading(t, save(mixed, 2), "2010Q1,0.25|2010Q2,2")
	_, err := readBytes(save(mixed, 1234567), Options{})
	checkMessage(t, err, "cell B3...lost its decimal point")
}
