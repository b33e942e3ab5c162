package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
)

// race times the two programs in turns, so that both meet the same moods of the machine, and keeps each one's best.
func race(ctx context.Context, d dynare, l lastro, file string, out io.Writer) error {
	const rounds = 5
	ours, standard, fast := math.Inf(1), math.Inf(1), math.Inf(1)
	for range rounds {
		theirs, err := d.answer(ctx, file)
		if err != nil || len(theirs.seconds) < 2 {
			return cmp.Or(err, errors.New("there is no time from Dynare: "+theirs.err))
		}
		seconds, err := l.time(ctx, file)
		if err != nil {
			return err
		}
		ours, standard, fast = min(ours, seconds), min(standard, theirs.seconds[0]), min(fast, theirs.seconds[1])
	}
	_, err := fmt.Fprintf(out, "%-12s best of %d: Lastro %.1f µs; Dynare on Octave %.2f ms, or %.2f ms with fast_kalman_filter; %.0f times faster than the better\n",
		"time", rounds, 1e6*ours, 1e3*standard, 1e3*fast, min(standard, fast)/ours)
	return err
}
