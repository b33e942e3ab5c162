package provider

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/http/httpproxy"
	"golang.org/x/time/rate"

	"github.com/lastro/lastro/internal/version"
)

// longestWait bounds a pause between attempts. A provider that asks for more counts as down.
const longestWait = 5 * time.Minute

const project = "https://github.com/lastro/lastro"

func newHTTPClient() *http.Client {
	proxy := httpproxy.FromEnvironment().ProxyFunc()
	return &http.Client{
		Transport: &http.Transport{
			Proxy:             func(r *http.Request) (*url.URL, error) { return proxy(r.URL) },
			ForceAttemptHTTP2: true,
			IdleConnTimeout:   30 * time.Second,
		},
		CheckRedirect: func(r *http.Request, via []*http.Request) error {
			r.Header.Del("Referer") // It would carry the key to the new host.
			if len(via) >= 10 {
				return errors.New("too many redirects")
			}
			return nil
		},
	}
}

// A host paces the requests to one provider.
type host struct {
	limiter *rate.Limiter

	mu     sync.Mutex
	resume time.Time
}

// pause holds back every request, since being told to slow down concerns them all.
func (h *host) pause(d time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if t := time.Now().Add(d); t.After(h.resume) {
		h.resume = t
	}
}

func (h *host) paused() time.Duration {
	h.mu.Lock()
	defer h.mu.Unlock()
	return time.Until(h.resume)
}

func (h *host) wait(ctx context.Context) error {
	for {
		if err := sleep(ctx, h.paused()); err != nil {
			return err
		}
		if err := sleep(ctx, h.limiter.Reserve().Delay()); err != nil {
			return err
		}
		if h.paused() <= 0 {
			return nil
		}
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err()
}

// get returns what read makes of the reply to a path, and keeps the reply.
func get[T any](ctx context.Context, s *session, path string, read func(response) (T, *Error)) (T, error) {
	address := strings.TrimRight(cmp.Or(s.settings.Endpoints[s.query.Provider].URL, s.home), "/") + path
	var value T
	accept := func(r response) (e *Error) {
		if value, e = read(r); e == nil {
			s.Replies = append(s.Replies, Reply{s.mask(address), r.body})
			s.mu.Lock()
			defer s.mu.Unlock()
			s.accepted[address] = r
		}
		return e
	}
	s.mu.Lock()
	earlier, known := s.accepted[address]
	s.mu.Unlock()
	if known && accept(earlier) == nil {
		return value, nil
	}
	err := s.request(ctx, address, accept)
	return value, err
}

// request asks until read accepts the reply, a fault will not pass, or the attempts run out.
func (s *session) request(ctx context.Context, address string, read func(response) *Error) error {
	h := s.hosts[s.query.Provider]
	backoff := s.settings.Backoff
	for attempt := 1; ; attempt++ {
		if err := h.wait(ctx); err != nil {
			return err
		}
		e := s.attempt(ctx, address, read)
		if e == nil {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		e.Attempts = attempt
		if e.retryAfter > longestWait {
			e.Detail += "; the provider asks for a pause of " + e.retryAfter.Round(time.Second).String()
			return e
		}
		if !e.Fault.passing() || attempt >= s.attempts || s.givesUp != nil && s.givesUp(e) {
			return e
		}
		// The jitter keeps downloads that failed together from returning together.
		wait := max(backoff+rand.N(backoff/4+1), e.retryAfter)
		backoff = min(2*backoff, longestWait)
		s.settings.Log.Warnf("%s %s: %s: %s; trying again in %s",
			s.query.Provider, s.query.ID, e.Fault, e.Detail, wait.Round(time.Millisecond))
		if e.Fault == RateLimited || e.retryAfter > 0 {
			h.pause(wait)
		}
		if err := sleep(ctx, wait); err != nil {
			return err
		}
	}
}

func (s *session) attempt(ctx context.Context, address string, read func(response) *Error) *Error {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return s.transportFault(ctx, Refused, err)
	}
	request.Header.Set("User-Agent", "lastro/"+version.String()+" (+"+project+")")
	reply, err := s.http.Do(request)
	if err != nil {
		return s.transportFault(ctx, Unreachable, err)
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(io.LimitReader(reply.Body, s.settings.MaxReply+1))
	if err != nil {
		return s.transportFault(ctx, CutOff, err)
	}
	if int64(len(body)) > s.settings.MaxReply {
		return fault(TooLarge, "over %g MB; raise max_reply_mb if that is expected", float64(s.settings.MaxReply)/1e6)
	}
	r := response{
		status: reply.StatusCode,
		body:   []byte(s.mask(string(body))),
		framed: reply.ContentLength >= 0 || len(reply.TransferEncoding) > 0 || reply.Uncompressed || reply.ProtoMajor > 1,
	}
	e := read(r)
	if e != nil {
		if e.status = r.status; e.Fault.passing() {
			e.retryAfter = retryAfter(reply.Header.Get("Retry-After"), time.Now())
		}
	}
	return e
}

// transportFault keeps only the text of err, since the error itself holds the URL with the key.
func (s *session) transportFault(ctx context.Context, f Fault, err error) *Error {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return fault(TimedOut, "no whole reply within %s", s.timeout)
	}
	return fault(f, "%s", s.mask(err.Error()))
}

func (s *session) mask(text string) string {
	key := s.settings.FREDKey
	if key == "" || s.query.Provider != FRED {
		return text
	}
	return strings.NewReplacer(key, "REDACTED", url.QueryEscape(key), "REDACTED").Replace(text)
}

// retryAfter reads the header of that name, which holds seconds or a date.
func retryAfter(header string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if t, err := http.ParseTime(header); err == nil {
		return max(t.Sub(now), 0)
	}
	return 0
}
