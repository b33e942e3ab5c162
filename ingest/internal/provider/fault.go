package provider

import (
	"errors"
	"fmt"
	"time"
)

// A Fault is a kind of failed download.
type Fault uint8

// Those before UnknownSeries may pass, and are tried again.
const (
	Unreachable Fault = iota + 1
	TimedOut
	CutOff
	ErrorPage
	Outage
	RateLimited
	UnknownSeries
	Refused
	Blocked
	TooLarge
	Malformed
)

func (f Fault) String() string {
	return [...]string{
		Unreachable:   "no connection",
		TimedOut:      "timed out",
		CutOff:        "reply cut off",
		ErrorPage:     "error page in place of data",
		Outage:        "server error",
		RateLimited:   "rate limited",
		UnknownSeries: "unknown series",
		Refused:       "request refused",
		Blocked:       "blocked",
		TooLarge:      "reply too large",
		Malformed:     "unexpected reply",
	}[f]
}

func (f Fault) passing() bool { return f < UnknownSeries }

// An Error is a failed download.
type Error struct {
	Fault    Fault
	Detail   string
	Attempts int

	status     int  // of the reply, if there was one
	vague      bool // an error object with no cause, which SGS sends both for a fault and for an empty window
	retryAfter time.Duration
}

func (e *Error) Error() string {
	if e.Attempts > 1 {
		return fmt.Sprintf("%s after %d attempts: %s", e.Fault, e.Attempts, e.Detail)
	}
	return fmt.Sprintf("%s: %s", e.Fault, e.Detail)
}

// asError returns the *Error in err, or nil.
func asError(err error) (e *Error) {
	errors.As(err, &e)
	return e
}

func fault(f Fault, format string, args ...any) *Error {
	return &Error{Fault: f, Detail: fmt.Sprintf(format, args...)}
}
