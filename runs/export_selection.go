package runs

import (
	"context"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
)

// An exporter holds the draws of an Export.
type exporter struct {
	Manifest Manifest
	Draws    *Draws

	Thin, Subsample int

	stateSpaces *stateSpaces // nil for the parameters alone
	transitions string       // the path of TransitionsFile, if the run has one
}

func (s *exporter) validate() error {
	switch {
	case s.Thin < 0 || s.Subsample < 0:
		return badinput.Errorf("thinning and subsample size cannot be negative")
	case s.Thin > 0 && s.Subsample > 0:
		return badinput.Errorf("thin the draws or take a subsample, not both")
	case s.Subsample > s.Draws.Len():
		return badinput.Errorf("a subsample of %d is more than the run's %d draws", s.Subsample, s.Draws.Len())
	case s.Draws.Len() == 0:
		return badinput.Errorf("the run has no draws")
	case s.stateSpaces != nil && !slices.Equal(s.stateSpaces.estimated(), s.Draws.Names()):
		return badinput.Errorf("the run's model does not estimate the parameters of its draws")
	}
	return nil
}

// stretch is the draws kept of one chain.
type stretch struct {
	n        int
	position func(i int) int // in the file
}

// stretches returns one for each chain that keeps a draw.
func (s *exporter) stretches() (all []stretch) {
	lengths, start := s.Draws.Lengths(), 0
	wanted, left := s.Subsample, s.Draws.Len()
	for _, length := range lengths {
		first, step := start, max(s.Thin, 1)
		kept := stretch{(length-1)/step + 1, func(i int) int { return first + i*step }}
		if s.Subsample > 0 {
			// The chain's share of what is still wanted, rounded up.
			n := int((int64(wanted)*int64(length) + int64(left) - 1) / int64(left))
			kept = stretch{n, func(i int) int { return first + Spaced(i, n, length) }}
			wanted, left = wanted-n, left-length
		}
		if kept.n > 0 {
			all = append(all, kept)
		}
		start += length
	}
	return all
}

// Lengths returns the number of draws exported from each chain.
func (s *exporter) Lengths() (lengths []int) {
	for _, kept := range s.stretches() {
		lengths = append(lengths, kept.n)
	}
	return lengths
}

// Len returns the number of draws exported.
func (s *exporter) Len() (total int) {
	for _, n := range s.Lengths() {
		total += n
	}
	return total
}

// names returns the names of what each puts in Row.Theta.
func (s *exporter) names(element func(a array, row, column int) string) []string {
	names := s.Draws.Names()
	for _, a := range s.stateSpaces.arrays() {
		for column := range a.width() {
			for row := range a.rows {
				names = append(names, element(a, row, column))
			}
		}
	}
	return names
}

// each visits the exported draws. Row.Theta holds the parameters, then any state-space arrays.
func (s *exporter) each(ctx context.Context, visit func(Draw) error) error {
	for _, kept := range s.stretches() {
		if err := s.eachOf(ctx, kept, visit); err != nil {
			return err
		}
	}
	return nil
}

func (s *exporter) eachOf(ctx context.Context, kept stretch, visit func(Draw) error) error {
	read := func(visit func(Draw) error) error {
		return s.Draws.EachAt(kept.n, kept.position, func(row Draw) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return visit(row)
		})
	}
	if s.stateSpaces == nil {
		return read(visit)
	}
	return s.stateSpaces.extend(read, visit)
}
