package providertest

import (
	"fmt"
	"io"
	"net/http"
	"strconv"
	"sync"
	"time"
)

// A Reply is a status and a body.
type Reply struct {
	Status int
	Body   string
}

func (r Reply) send(w http.ResponseWriter) {
	w.WriteHeader(r.Status)
	_, _ = io.WriteString(w, r.Body) // The client may have given up.
}

// A Fault answers a request in place of the good reply.
type Fault func(w http.ResponseWriter, r *http.Request, good Reply)

// Answer sends a fixed reply.
func Answer(status int, body string) Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ Reply) { Reply{status, body}.send(w) }
}

const xhtmlPage = `<?xml version="1.0" encoding="pt-br"?><html><head><title>Requisição inválida</title></head></html>`

// The fixed replies that the providers are known to give.
var (
	XHTMLPage   = Answer(http.StatusOK, xhtmlPage)
	EmptyError  = Answer(http.StatusOK, `{"erro":{}}`)
	Down        = Answer(http.StatusServiceUnavailable, "<html><body>Service Unavailable</body></html>")
	Challenge   = Answer(http.StatusForbidden, `<!DOCTYPE html><title>Just a moment...</title><script src="/cdn-cgi/challenge-platform/x.js"></script>`)
	Firewall    = Answer(http.StatusOK, "<html><title>Request Rejected</title><body>Your support ID is: 1234567890</body></html>")
	ValueCapHit = Answer(http.StatusBadRequest, "Quantidade de valores solicitados: 61270 excedeu o limite: 50000")
)

// Drop closes the connection without a word.
func Drop(http.ResponseWriter, *http.Request, Reply) { panic(http.ErrAbortHandler) }

// Hang says nothing until the client gives up.
func Hang(_ http.ResponseWriter, r *http.Request, _ Reply) { <-r.Context().Done() }

// CutShort announces the whole reply and sends half.
func CutShort(w http.ResponseWriter, _ *http.Request, good Reply) {
	w.Header().Set("Content-Length", strconv.Itoa(len(good.Body)))
	Reply{good.Status, good.Body[:len(good.Body)/2]}.send(w)
}

// CutSilently leaves out the last two bytes of a reply whose end only the closed connection marks.
func CutSilently(w http.ResponseWriter, _ *http.Request, good Reply) {
	conn, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		panic(err)
	}
	defer conn.Close()
	fmt.Fprintf(conn, "HTTP/1.0 200 OK\r\n\r\n%s", good.Body[:len(good.Body)-2])
}

// TooManyRequests gives status 429 with that Retry-After header.
func TooManyRequests(retryAfter string) Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ Reply) {
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(http.StatusTooManyRequests)
	}
}

// RateLimit lets n requests through in any interval, and gives the rest status 429.
func RateLimit(n int, interval time.Duration) Fault {
	var mu sync.Mutex
	var served []time.Time
	admit := func() bool {
		mu.Lock()
		defer mu.Unlock()
		if len(served) >= n && time.Since(served[len(served)-n]) < interval {
			return false
		}
		served = append(served, time.Now())
		return true
	}
	return func(w http.ResponseWriter, _ *http.Request, good Reply) {
		if !admit() {
			good = Reply{http.StatusTooManyRequests, `{"error_code":429,"error_message":"Too Many Requests."}`}
		}
		good.send(w)
	}
}
