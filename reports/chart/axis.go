package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// An Axis, left empty, fits the data and finds its own ticks.
type Axis struct {
	Label    string
	Min, Max float64 // fix the range, when Min < Max
	Zero     bool    // the range includes zero, and a vertical axis draws a line there
	Scale    Scale
	Ticks    []Tick // in place of automatic ones

	dates *dates
}

// A Scale says how an axis is labelled.
type Scale uint8

// The scales.
const (
	Numbers    Scale = iota
	Integers         // horizons, draws, rows of undated data
	Years            // 2019.75 is the start of 2019Q4
	Unlabelled       // densities and counts, whose level says nothing
)

// A Tick is a label at a value.
type Tick struct {
	At    float64
	Label string
}

// A span is a range that grows to hold finite values.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) add(values ...float64) {
	for _, v := range values {
		if finite(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
}

// finite also refuses values whose differences would overflow.
func finite(v float64) bool { return math.Abs(v) < 1e300 }

// fit returns the axis' range for data that cover s, with a margin given as a share of it.
func (a Axis) fit(s span, margin float64) span {
	if a.Min < a.Max && finite(a.Min) && finite(a.Max) {
		return span{a.Min, a.Max}
	}
	if a.Zero || s.low > s.high {
		s.add(0)
	}
	size := max(math.Abs(s.low), math.Abs(s.high))
	switch {
	case size < 1e-100:
		return span{-1, 1}
	case s.high-s.low < 1e-9*size && a.Scale == Years:
		return span{s.low - 1, s.high + 1}
	case s.high-s.low < 1e-9*size:
		return span{s.low - size/10, s.high + size/10}
	}
	pad := margin * (s.high - s.low)
	if s.low != 0 {
		s.low -= pad
	}
	s.high += pad
	return s
}

// ticks returns the densest round ticks that fit along length; room is what one label needs.
func (a Axis) ticks(s span, length vg.Length, room func(label string) vg.Length) []plot.Tick {
	if a.Scale == Unlabelled {
		return nil
	}
	if a.Ticks != nil {
		return a.givenTicks(s, length, room)
	}
	var denser []plot.Tick
	for _, step := range a.steps(s) {
		ticks := a.ticksEvery(step, s)
		if len(ticks) < 2 && denser != nil {
			break
		}
		if apart(ticks, s, length, room) {
			return ticks
		}
		denser = ticks
	}
	if len(denser) == 0 {
		return nil
	}
	if ends := []plot.Tick{denser[0], denser[len(denser)-1]}; apart(ends, s, length, room) {
		return ends
	}
	return denser[len(denser)/2:][:1]
}

// givenTicks drops the ticks that would run into the next one, and so always keeps the last.
func (a Axis) givenTicks(s span, length vg.Length, room func(string) vg.Length) (kept []plot.Tick) {
	for i := len(a.Ticks) - 1; i >= 0; i-- {
		t := plot.Tick{Value: a.Ticks[i].At, Label: a.Ticks[i].Label}
		tight := func(label string) vg.Length { return room(label) - tickGap + 4 }
		if len(kept) == 0 || apart([]plot.Tick{t, kept[len(kept)-1]}, s, length, tight) {
			kept = append(kept, t)
		}
	}
	return kept
}

func apart(ticks []plot.Tick, s span, length vg.Length, room func(string) vg.Length) bool {
	for i := 1; i < len(ticks); i++ {
		distance := length * vg.Length(math.Abs(ticks[i].Value-ticks[i-1].Value)/(s.high-s.low))
		if distance < (room(ticks[i].Label)+room(ticks[i-1].Label))/2 {
			return false
		}
	}
	return true
}

// steps lists round distances between ticks, smallest first, none giving more than a dozen.
func (a Axis) steps(s span) (steps []float64) {
	least := (s.high - s.low) / 12
	if a.Scale == Years {
		steps = []float64{1.0 / 12, 0.25, 0.5}
	}
	if a.Scale != Numbers {
		least = max(least, 1)
	}
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, m := range []float64{1, 2, 5, 10, 20, 50, 100} {
		steps = append(steps, m*unit)
	}
	for len(steps) > 1 && steps[0] < (s.high-s.low)/12 {
		steps = steps[1:]
	}
	return steps
}

func (a Axis) ticksEvery(step float64, s span) (ticks []plot.Tick) {
	first := math.Ceil(s.low/step - 1e-9)
	for i := range 14 {
		v := (first + float64(i)) * step
		if v > s.high+1e-9*step {
			break
		}
		ticks = append(ticks, plot.Tick{Value: min(max(v, s.low), s.high), Label: a.label(v, step, s)})
	}
	return ticks
}

func (a Axis) label(v, step float64, s span) string {
	size := max(math.Abs(s.low), math.Abs(s.high))
	decimals := func(step float64) int { return max(int(-math.Floor(math.Log10(step)+1e-9)), 0) }
	var text string
	switch month := int(math.Round(v * 12)); {
	case a.Scale == Years && step < 0.25:
		return fmt.Sprintf("%d-%02d", month/12, month%12+1)
	case a.Scale == Years && step < 1:
		return fmt.Sprintf("%dQ%d", month/12, month%12/3+1)
	case a.Scale == Years:
		return strconv.Itoa(month / 12)
	case math.Abs(v) < step/2:
		return "0"
	case size >= 1e9 || size < 1e-4:
		text = strings.NewReplacer("e+0", "e", "e-0", "e-", "e+", "e").Replace(strconv.FormatFloat(v, 'e', decimals(step/math.Pow(10, math.Floor(math.Log10(size)))), 64))
	case step >= 5e5:
		text = strconv.FormatFloat(v/1e6, 'f', decimals(step/1e6), 64) + "M"
	case step >= 1e3:
		text = strconv.FormatFloat(v/1e3, 'f', 0, 64) + "k"
	default:
		text = strconv.FormatFloat(v, 'f', decimals(step), 64)
	}
	return strings.ReplaceAll(text, "-", "−")
}
