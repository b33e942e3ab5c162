package provider

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/lastro/lastro/data"
)

// A Name is one of the providers, as pipeline.toml spells it.
type Name string

// The providers.
const (
	BCB      Name = "bcb"
	IPEAData Name = "ipeadata"
	IBGE     Name = "ibge"
	FRED     Name = "fred"
	Focus    Name = "focus"
	ECB      Name = "ecb"
)

type service struct {
	id        *regexp.Regexp // also keeps an id from altering a URL or a path
	exampleID string
	url       string
	perSecond float64
	fetch     func(*session, context.Context) (data.Series, error)
}

var code = regexp.MustCompile(`^\w[\w.-]{0,99}$`)

var services = map[Name]service{
	BCB:      {regexp.MustCompile(`^(\d{1,9}|copom)$`), "433", "https://api.bcb.gov.br", 1, (*session).bcb},
	IPEAData: {code, "JPM366_EMBI366", "http://www.ipeadata.gov.br", 2, (*session).ipeadata},
	IBGE:     {regexp.MustCompile(`^\d{1,9}(-\d{1,9})?$`), "6613-90707", "https://servicodados.ibge.gov.br", 2, (*session).ibge},
	// FRED allows two a second, and requests sent at exactly that pace can arrive closer together.
	FRED:  {code, "GDPC1", "https://fred.stlouisfed.org", 1.5, (*session).fred},
	Focus: {regexp.MustCompile(`^selic$`), "selic", "https://olinda.bcb.gov.br", 2, (*session).focus},
	ECB:   {regexp.MustCompile(`^\w{1,20}(\.\w{1,20}){1,20}$`), "EXR.D.BRL.EUR.SP00.A", "https://data-api.ecb.europa.eu", 2, (*session).ecb},
}

// Years are the calendar years from First to Last. A zero bound is open.
type Years struct{ First, Last int }

// Covers reports whether y holds all of other.
func (y Years) Covers(other Years) bool {
	return y.First <= other.First && (y.Last == 0 || other.Last != 0 && other.Last <= y.Last)
}

func (y Years) String() string {
	switch {
	case y == Years{}:
		return "all years"
	case y.First == 0:
		return fmt.Sprintf("the years up to %d", y.Last)
	case y.Last == 0:
		return fmt.Sprintf("the years from %d on", y.First)
	}
	return fmt.Sprintf("%d to %d", y.First, y.Last)
}

// A Query names one series.
type Query struct {
	Provider Name
	ID       string
	// Variable and Classification are IBGE's.
	Variable, Classification int
	// Median asks Focus for its medians, and not its means.
	Median bool
	// Daily says that the series is known to be, which saves SGS a refusal.
	Daily bool
	// Years are those needed. A series that comes in one reply comes whole regardless.
	Years Years
	// Past, if set, asks FRED's API for the series as it stood on that day.
	Past data.Period
}

// Validate reports an unknown provider or an id that is not of its form.
func (q Query) Validate() error {
	s, known := services[q.Provider]
	switch {
	case !known:
		return fmt.Errorf("%q is not a provider", q.Provider)
	case !s.id.MatchString(q.ID):
		return fmt.Errorf("source %q needs an id such as %q, not %q", q.Provider, s.exampleID, q.ID)
	case q.Provider != IBGE && (q.Variable != 0 || q.Classification != 0):
		return errors.New(`variable and classification are only for source "ibge"`)
	case q.Variable < 0 || q.Classification < 0:
		return errors.New("variable and classification cannot be negative")
	}
	return nil
}

// ByYears reports whether a series of that frequency is downloaded for the years needed, and not whole.
func (q Query) ByYears(f data.Frequency) bool {
	return q.Provider == Focus || q.Provider == BCB && q.ID != CopomID && f == data.Daily
}

// Key returns a relative, slash-separated path that differs for queries of different series.
func (q Query) Key() string {
	key := string(q.Provider) + "/" + q.ID
	if q.Variable != 0 {
		key += fmt.Sprintf("-v%d", q.Variable)
	}
	if q.Classification != 0 {
		key += fmt.Sprintf("-c%d", q.Classification)
	}
	if q.Median {
		key += "-median"
	}
	if !q.Past.IsZero() {
		key += "@" + q.Past.String()
	}
	return key
}
