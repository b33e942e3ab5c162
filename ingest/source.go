package ingest

import (
	"context"
	"errors"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

// A Source supplies the series that are not stated or in a file of their own. It must be safe for concurrent use.
type Source interface {
	Series(ctx context.Context, spec SeriesSpec) (data.Series, Origin, error)
}

// An Origin says which copy of a series was used.
type Origin struct {
	// Location is the file or the stored vintage that was read.
	Location string `json:"location,omitempty"`
	// Vintage is when the provider last gave these values. It is zero for a file.
	Vintage time.Time `json:"vintage,omitzero"`
	// Fallback, if not empty, is why the download failed and a stored vintage stands in.
	Fallback string `json:"fallback,omitempty"`
	// Notice, if not empty, is something suspect about this copy, worded to follow the series' name.
	Notice string `json:"notice,omitempty"`
	// AsOf is the moment that the copy stands for. Staleness is judged against it. Zero means now.
	AsOf time.Time `json:"as_of,omitzero"`

	// survey carries a survey's forecasts to Build. The series beside it has only the nearest.
	survey *timeseries.Survey
}

// ErrUnavailable matches an error of [Build] when every series that failed is simply not to be had:
// it has no file or vintage, or its download failed. One that is there and faulty rules it out.
var ErrUnavailable = errors.New("the data are not available")

// An absence is the failure of one series that is not to be had.
type absence struct{ error }

func (a absence) Unwrap() error { return a.error }

// unavailable joins absences, and nothing else.
type unavailable struct{ error }

func (u unavailable) Unwrap() []error { return []error{u.error, ErrUnavailable} }
