package perturb

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/model"
)

const (
	// explosion is how many times its steady state and its shocks a state may stray.
	explosion = 1e9
	// A path is in a cycle when the endogenous chains repeat a pattern of up to longestCycle periods
	// throughout a window. Staying in one state is no cycle.
	window, longestCycle = 128, 16
)

// Trouble is a path that is no sample of a long run. Periods count from 1, and include the burn-in.
type Trouble struct {
	Path     int   // from 0
	Exploded int   // the period at which the path ended, or 0
	Cycle    []int // regimes, from 0, that it kept repeating; nil if none
	From     int   // the period by which it was in the cycle
	Cycling  int   // about how many periods it spent in cycles
}

func (t Trouble) String() string {
	var parts, regimes []string
	for _, r := range t.Cycle {
		regimes = append(regimes, strconv.Itoa(r+1))
	}
	if t.Cycle != nil {
		parts = append(parts, fmt.Sprintf("is in a cycle of the regimes %s by period %d, for about %d periods in all", strings.Join(regimes, ", "), t.From, t.Cycling))
	}
	if t.Exploded > 0 {
		parts = append(parts, fmt.Sprintf("explodes in period %d", t.Exploded))
	}
	return fmt.Sprintf("path %d %s", t.Path+1, strings.Join(parts, ", and "))
}

// watch looks for trouble along a path.
type watch struct {
	path, time int
	recent     [window]uint8 // regimes
	trouble    *Trouble
}

func (w *watch) explode() { w.amend().Exploded = w.time }

// amend returns a new copy of the trouble, since paths that branch share the old one.
func (w *watch) amend() *Trouble {
	t := Trouble{Path: w.path}
	if w.trouble != nil {
		t = *w.trouble
	}
	w.trouble = &t
	return w.trouble
}

// see takes the regime of period w.time.
func (w *watch) see(regime int, kinds []uint8) {
	if w.recent[(w.time-1)%window] = uint8(regime); w.time%window != 0 {
		return
	}
	for length := 1; length <= longestCycle; length++ {
		if !slices.EqualFunc(w.recent[length:], w.recent[:window-length], func(a, b uint8) bool { return kinds[a] == kinds[b] }) {
			continue
		}
		if length == 1 {
			return
		}
		t := w.amend()
		if t.Cycling += window; t.Cycle == nil {
			t.From = w.time - window + 1
			for _, r := range w.recent[:length] {
				t.Cycle = append(t.Cycle, int(r))
			}
		}
		return
	}
}

func regimeKinds(m *model.Model) []uint8 {
	kinds := make([]uint8, m.Regimes())
	for regime := range kinds {
		for k, state := range m.States(regime) {
			if m.Chains[k].Endogenous {
				kinds[regime] = kinds[regime]*uint8(m.Chains[k].States) + uint8(state-1)
			}
		}
	}
	return kinds
}
