package provider

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"regexp"
	"strings"
	"unicode"
)

// A response is a reply read to its end.
type response struct {
	status int
	body   []byte // with secrets masked
	framed bool   // the protocol marked its end, so it is known to be whole
}

func (r response) mentions(text string) bool { return bytes.Contains(r.body, []byte(text)) }

func (r response) isMarkup() bool { return bytes.HasPrefix(r.text(), []byte("<")) }

// text is the body without a byte order mark or surrounding space.
func (r response) text() []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(r.body, []byte("\ufeff")))
}

// endsLine reports whether text is known to be whole. A number cut short is still a number, so an
// unframed reply must end in a line break.
func (r response) endsLine() bool { return r.framed || bytes.HasSuffix(r.body, []byte("\n")) }

var firewallPage = regexp.MustCompile(`(?i)just a moment|challenge-platform|cf[-_]chl|support id|request rejected`)

// commonFault recognises the failures that look the same at every provider.
func (r response) commonFault() *Error {
	switch {
	case r.status == http.StatusTooManyRequests:
		return fault(RateLimited, "status 429; lower requests_per_second")
	case r.status == http.StatusForbidden, r.status < 500 && r.isMarkup() && firewallPage.Match(r.body):
		return fault(Blocked, `the provider's firewall turned this machine away (status %d); `+
			`export the series from its site and read it with --from or source = "file"`, r.status)
	case r.status >= 500, r.status == http.StatusRequestTimeout:
		return fault(Outage, "status %d", r.status)
	case r.status != http.StatusOK && r.isMarkup():
		return fault(Refused, "status %d with a web page", r.status)
	case r.status != http.StatusOK:
		return fault(Refused, "status %d: %s", r.status, excerpt(r.text()))
	case r.isMarkup():
		return fault(ErrorPage, "status 200 with a web page")
	case len(r.text()) == 0:
		return fault(CutOff, "status 200 with nothing in it")
	}
	return nil
}

// decode reads a good reply's JSON into v, and names any other reply.
func decode[T any](r response, v *T) *Error {
	if e := r.commonFault(); e != nil {
		return e
	}
	d := json.NewDecoder(bytes.NewReader(r.text()))
	switch err := d.Decode(v); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fault(CutOff, "the JSON stops after %d bytes", len(r.body))
	case err != nil, d.More():
		return r.notData()
	}
	return nil
}

// readOData reads the list in a reply of IPEADATA or Focus, neither of which is known to send pages.
func readOData[T any](r response) ([]T, *Error) {
	var reply struct {
		Value    []T    `json:"value"`
		NextPage string `json:"@odata.nextLink"`
	}
	switch e := decode(r, &reply); {
	case e != nil:
		return nil, e
	case reply.Value == nil:
		return nil, r.notData()
	case reply.NextPage != "":
		return nil, fault(Malformed, "the provider sent only one page of the series")
	}
	return reply.Value, nil
}

func (r response) notData() *Error { return fault(ErrorPage, "status 200 with %s", excerpt(r.text())) }

// excerpt quotes the start of a provider's text on one line, safe for a terminal.
func excerpt[T string | []byte](text T) string {
	const longest = 160
	words := strings.FieldsFunc(string(text[:min(len(text), longest)]), func(r rune) bool {
		return unicode.IsSpace(r) || !unicode.IsPrint(r) || r == unicode.ReplacementChar
	})
	if len(text) > longest {
		words = append(words, "...")
	}
	return "`" + strings.Join(words, " ") + "`"
}
