package seriesfile

import "strings"

// form is how much a cell says of its period.
type form uint8

const (
	notDate       form = iota
	yearForm           // 2010
	quarterForm        // 2010Q1, 2010 T1, 2010.I, 1º trimestre 2010
	monthForm          // jan/2010, 2010M01, jan-fev-mar 2010
	dayForm            // 2010-01-31, 31 Jan 2010
	eitherDayForm      // 01/02/2010: a and b are the day and the month, in an order that the column must settle
	partForm           // 201001, 2010-01, 01/2010: a is a month or a quarter
	decimalForm        // 2010.01, 2010.1, 2010.25: a holds the first b digits after the point
)

// stamp is a date as one cell gives it.
type stamp struct {
	year, a, b int16 // a is the quarter or month, b the day
	serial     int32 // the five digits that a dayForm was read from
	form       form
	bare       bool // it could as well be a plain number
	shortYear  bool // the century is not given
	monthly    bool // a partForm that by custom is a month
}

// token is a run of digits, or of letters.
type token struct {
	number, digits int
	word           word
}

type word uint8

const (
	number word = iota
	monthWord
	romanWord
	quarterWord
	monthLetter
	yearLetter
	filler
)

var dateWords = func() map[string]token {
	words := map[string]token{}
	add := func(w word, lists ...string) {
		for i, list := range lists {
			for name := range strings.FieldsSeq(list) {
				words[name] = token{number: i + 1, word: w}
			}
		}
	}
	add(monthWord, "jan janeiro january", "fev feb fevereiro february", "mar marco march", "abr apr abril april",
		"mai may maio", "jun junho june", "jul julho july", "ago aug agosto august", "set sep sept setembro september",
		"out oct outubro october", "nov novembro november", "dez dec dezembro december")
	add(romanWord, "i primeiro first", "ii segundo second", "iii terceiro third", "iv quarto fourth")
	add(quarterWord, "q t tri trim trimestre qtr quarter")
	add(monthLetter, "m")
	add(yearLetter, "y")
	add(filler, "de do of o a st nd rd th",
		"domingo segunda terca quarta quinta sexta feira sabado dom seg ter qua qui sex sab",
		"sunday monday tuesday wednesday thursday friday saturday sun mon tue wed thu fri sat")
	return words
}()

// tokens is a cell's tokens, and a pattern with a letter for each: Y for four digits, n for one or two,
// L for other numbers, M for a month's name, R for a Roman numeral, Q, m and y for those letters or words.
type tokens struct {
	list    [5]token
	pattern [5]byte
	count   int
}

func tokenize(text string) (t tokens, ok bool) {
	for i := 0; i < len(text); {
		start, next := i, token{}
		switch b := text[i]; {
		case isDigit(b):
			for ; i < len(text) && isDigit(text[i]) && next.digits < 15; i++ {
				next.number, next.digits = 10*next.number+int(text[i]-'0'), next.digits+1
			}
		case isLetter(b):
			for i < len(text) && isLetter(text[i]) {
				i++
			}
			if next, ok = dateWords[strings.ToLower(text[start:i])]; !ok {
				return t, false
			}
		case strings.IndexByte(" -/.,:_'", b) < 0:
			return t, false
		default:
			i++
			continue
		}
		if next.word == filler {
			continue
		}
		if t.count == len(t.list) {
			return t, false
		}
		t.list[t.count], t.pattern[t.count] = next, next.letter()
		t.count++
	}
	return t, t.count > 0
}

func isLetter(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }

func (t token) letter() byte {
	switch {
	case t.word != number:
		return " MRQmy"[t.word]
	case t.digits == 4:
		return 'Y'
	case t.digits <= 2:
		return 'n'
	}
	return 'L'
}

func parseStamp(text string) stamp {
	text = dateText(withoutNumberFormat(text))
	t, ok := tokenize(text)
	if !ok {
		return stamp{}
	}
	pattern := string(t.pattern[:t.count])
	if pattern == "Y" || pattern == "L" {
		return wholeNumberStamp(t.list[0], text)
	}
	if t.count == 2 && pattern[0] == 'Y' && t.list[1].word == number && (text[4] == '.' || text[4] == ',') {
		return decimalStamp(t.list[0].number, text[5:])
	}
	layout, known := layouts[pattern]
	if !known {
		return stamp{}
	}
	return layout.stamp(&t, text)
}

// layout says which token holds each part of a date; -1 is none.
type layout struct {
	form       form
	year, a, b int
}

var layouts = map[string]layout{
	"Ynn": {dayForm, 0, 1, 2}, "YMn": {dayForm, 0, 1, 2}, "nMY": {dayForm, 2, 1, 0}, "nMn": {dayForm, 2, 1, 0}, "MnY": {dayForm, 2, 0, 1},
	"nnY": {eitherDayForm, 2, 0, 1}, "nnn": {eitherDayForm, 2, 0, 1},
	"Yn": {partForm, 0, 1, -1}, "nY": {partForm, 1, 0, -1},
	"MY": {monthForm, 1, 0, -1}, "Mn": {monthForm, 1, 0, -1}, "YM": {monthForm, 0, 1, -1}, "Ymn": {monthForm, 0, 2, -1},
	"MMY": {monthForm, 2, 1, -1}, "MMMY": {monthForm, 3, 2, -1}, "MMn": {monthForm, 2, 1, -1}, "MMMn": {monthForm, 3, 2, -1},
	"YQn": {quarterForm, 0, 2, -1}, "YnQ": {quarterForm, 0, 1, -1}, "YR": {quarterForm, 0, 1, -1}, "YQR": {quarterForm, 0, 2, -1},
	"YRQ": {quarterForm, 0, 1, -1}, "QnY": {quarterForm, 2, 1, -1}, "Qnn": {quarterForm, 2, 1, -1}, "nQY": {quarterForm, 2, 0, -1},
	"nQn": {quarterForm, 2, 0, -1}, "RY": {quarterForm, 1, 0, -1}, "RQY": {quarterForm, 2, 0, -1},
	"Yy": {yearForm, 0, -1, -1},
}

func (l layout) stamp(t *tokens, text string) stamp {
	if l.form == quarterForm && t.list[l.year].digits == 1 && t.list[l.a].digits == 2 { // 98Q1, not 1Q98
		l.year, l.a = l.a, l.year
	}
	year := t.list[l.year]
	s := stamp{form: l.form, year: int16(year.number), shortYear: year.digits == 2}
	if l.a >= 0 {
		s.a = int16(t.list[l.a].number)
	}
	if l.b >= 0 {
		s.b = int16(t.list[l.b].number)
	}
	switch {
	case year.digits == 1, !s.inRange():
		return stamp{}
	case l.form == partForm && l.year == 1 && strings.ContainsAny(text, ".,"): // 01.2010, but not the number 1.2010
		s.bare, s.monthly = true, true
		if t.list[0].digits != 2 || !plausibleYear(year.number) {
			return stamp{}
		}
	case l.form == partForm:
		s.monthly = !strings.Contains(text, ":") && (t.list[l.a].digits == 2 || l.year == 1)
	case l.form == monthForm && l.a > 0 && t.list[0].word == monthWord && (t.list[0].number+1)%12+1 != int(s.a):
		return stamp{} // only a run of three months has a name here: that of its last
	}
	return s
}

func (s stamp) inRange() bool {
	switch s.form {
	case yearForm:
		return true
	case quarterForm:
		return s.a >= 1 && s.a <= 4
	case dayForm:
		return s.a >= 1 && s.a <= 12 && s.b >= 1 && s.b <= 31
	case eitherDayForm:
		return min(s.a, s.b) >= 1 && min(s.a, s.b) <= 12 && max(s.a, s.b) <= 31
	}
	return s.a >= 1 && s.a <= 12
}
