package ingest

import (
	"cmp"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/ingest/internal/vintage"
	"github.com/lastro/lastro/internal/badinput"
)

// Providers holds the settings for downloads. A zero field takes its default.
type Providers struct {
	// Store is the folder of vintages. The default is "vintages".
	Store string `toml:"store" json:"store"`
	// FallbackDays is the age up to which a stored vintage may stand in for a failed download.
	// The default is never.
	FallbackDays float64 `toml:"fallback_days" json:"fallback_days"`
	// TimeoutSeconds bounds one request, 60 by default.
	TimeoutSeconds float64 `toml:"timeout_seconds" json:"timeout_seconds"`
	// Attempts is how often a request is tried, 4 by default.
	Attempts int `toml:"attempts" json:"attempts"`
	// BackoffSeconds is the wait after a first failure, 2 by default. It doubles after each.
	BackoffSeconds float64 `toml:"backoff_seconds" json:"backoff_seconds"`
	// MaxReplyMB caps one reply, 100 by default.
	MaxReplyMB float64 `toml:"max_reply_mb" json:"max_reply_mb"`

	BCB      Endpoint `toml:"bcb" json:"bcb"`
	IPEAData Endpoint `toml:"ipeadata" json:"ipeadata"`
	IBGE     Endpoint `toml:"ibge" json:"ibge"`
	FRED     Endpoint `toml:"fred" json:"fred"`
	Focus    Endpoint `toml:"focus" json:"focus"`
	ECB      Endpoint `toml:"ecb" json:"ecb"`
}

// An Endpoint is where one provider answers, and how fast it may be asked.
type Endpoint struct {
	// URL replaces the provider's scheme and host. LASTRO_BCB_URL and its like override it.
	URL               string  `toml:"url" json:"url,omitempty"`
	RequestsPerSecond float64 `toml:"requests_per_second" json:"requests_per_second,omitempty"`
	// API is IBGE's protocol, "aggregates" or "sidra". It is aggregates by default, and sidra if URL is set.
	// An address in LASTRO_IBGE_URL is asked in SIDRA's, and for the aggregates if it refuses that.
	API string `toml:"api" json:"api,omitempty"`
}

type namedEndpoint struct {
	name provider.Name
	Endpoint
}

func (p Providers) endpoints() []namedEndpoint {
	return []namedEndpoint{
		{provider.BCB, p.BCB}, {provider.IPEAData, p.IPEAData}, {provider.IBGE, p.IBGE}, {provider.FRED, p.FRED},
		{provider.Focus, p.Focus}, {provider.ECB, p.ECB},
	}
}

// Validate reports an impossible setting.
func (p Providers) Validate() error {
	errs := []error{
		checkNumber("fallback_days", p.FallbackDays),
		checkNumber("timeout_seconds", p.TimeoutSeconds),
		checkNumber("attempts", float64(p.Attempts)),
		checkNumber("backoff_seconds", p.BackoffSeconds),
		checkNumber("max_reply_mb", p.MaxReplyMB),
	}
	for _, e := range p.endpoints() {
		errs = append(errs,
			checkNumber(string(e.name)+".requests_per_second", e.RequestsPerSecond),
			checkURL(string(e.name)+".url", e.URL),
			e.checkAPI())
	}
	return cmp.Or(errs...)
}

func (e namedEndpoint) checkAPI() error {
	switch {
	case e.API == "":
	case e.name != provider.IBGE:
		return badinput.Errorf("%s has one API; only ibge takes the key api", e.name)
	case e.API != "aggregates" && e.API != "sidra":
		return badinput.Errorf(`ibge.api must be "aggregates" or "sidra", not %q`, e.API)
	}
	return nil
}

// protocol keeps the meaning that an address had while SIDRA's was the only one.
func (e Endpoint) protocol(override string) provider.Protocol {
	switch {
	case e.API == "" && override != "":
		return provider.SIDRAFirst
	case e.API == "sidra", e.API == "" && e.URL != "":
		return provider.SIDRA
	}
	return provider.Aggregates
}

func checkNumber(key string, v float64) error {
	const largest = 100_000 // so many days still fit a time.Duration
	if v >= 0 && v <= largest {
		return nil
	}
	return badinput.Errorf("%s must be from 0 to %d, not %g", key, largest, v)
}

// checkURL refuses a password because addresses go into logs and manifests, and does not quote the text.
func checkURL(key, text string) error {
	u, err := url.Parse(text)
	if text == "" || err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != "" &&
		u.User == nil && !strings.ContainsAny(text, "?#") {
		return nil
	}
	return badinput.Errorf("%s must be like https://host/folder, with no password and no query", key)
}

func (p Providers) store() vintage.Store { return vintage.Store(cmp.Or(p.Store, "vintages")) }

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// settings applies the defaults and the environment.
func (p Providers) settings(log logrus.FieldLogger) (provider.Settings, error) {
	s := provider.Settings{
		Timeout:   seconds(cmp.Or(p.TimeoutSeconds, 60)),
		Backoff:   seconds(cmp.Or(p.BackoffSeconds, 2)),
		Attempts:  cmp.Or(p.Attempts, 4),
		MaxReply:  int64(cmp.Or(p.MaxReplyMB, 100) * 1e6),
		FREDKey:   strings.TrimSpace(os.Getenv("FRED_API_KEY")),
		Endpoints: map[provider.Name]provider.Endpoint{},
		Log:       log,
	}
	if log == nil {
		s.Log = logrus.StandardLogger()
	}
	for _, e := range p.endpoints() {
		variable := "LASTRO_" + strings.ToUpper(string(e.name)) + "_URL"
		override := os.Getenv(variable)
		if err := checkURL(variable, override); err != nil {
			return s, err
		}
		if e.name == provider.IBGE {
			s.IBGE = e.protocol(override)
		}
		s.Endpoints[e.name] = provider.Endpoint{URL: cmp.Or(override, e.URL), PerSecond: e.RequestsPerSecond}
	}
	return s, p.Validate()
}
