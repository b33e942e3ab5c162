package config

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/runs"
)

// checkReport reports the first impossible setting. Names are checked later, against the model.
func checkReport(r runs.Report) error {
	for _, c := range []struct {
		key         string
		value, most int
	}{
		{"draws", r.Draws, 10000}, {"horizon", r.Horizon, 1000}, {"forecast", r.Forecast, 200},
	} {
		if c.value != 0 && (c.value < 2 || c.value > c.most) {
			return at(c.key, fmt.Errorf("%d is not between 2 and %d", c.value, c.most))
		}
	}
	for i, h := range r.VarianceHorizons {
		if h < 0 || h > 10000 || slices.Contains(r.VarianceHorizons[:i], h) {
			return at("variance_horizons", errors.New("each is listed once, and is from 1 to 10000, or 0 for the long run"))
		}
	}
	if slices.ContainsFunc(r.Correlations, func(pair []string) bool { return len(pair) != 2 }) {
		return at("correlations", errors.New(`each entry is a pair of observables, as in [["y", "pi"]]`))
	}
	if !(r.Level >= 0 && r.Level < 1) {
		return at("level", fmt.Errorf("%v is not between 0 and 1, as 0.9 is", r.Level))
	}
	if r.DataScale < 0 || !finite(r.DataScale) {
		return at("data_scale", fmt.Errorf("%v is not a positive number", r.DataScale))
	}
	for i, label := range r.Regimes {
		if strings.TrimSpace(label) == "" || slices.Contains(r.Regimes[:i], label) {
			return at("regimes", errors.New("each regime needs a label of its own"))
		}
	}
	if err := checkShocks(r); err != nil {
		return at("shocks", err)
	}
	for i, f := range r.Figures {
		if slices.ContainsFunc(r.Figures[:i], func(g runs.ReportFigure) bool { return g.Name == f.Name }) {
			return at("figures", fmt.Errorf("two figures are named %q", f.Name))
		}
		if err := checkFigure(f); err != nil {
			return at("figures", fmt.Errorf("figure %q: %w", f.Name, err))
		}
	}
	return nil
}

func checkShocks(r runs.Report) error {
	for i, s := range r.Shocks {
		switch {
		case s.Name == "":
			return errors.New("each entry needs the name of a shock")
		case slices.ContainsFunc(r.Shocks[:i], func(t runs.ReportShock) bool { return t.Name == s.Name }):
			return fmt.Errorf("%s is listed twice", s.Name)
		case s.Size != 0 && s.Unit == "" || !finite(s.Size):
			return fmt.Errorf("the size of %s is a number, and needs a unit: the variable that moves by so much", s.Name)
		}
	}
	return nil
}

var figureName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,59}$`)

func checkFigure(f runs.ReportFigure) error {
	if !figureName.MatchString(f.Name) {
		return errors.New(`its name is a file's, made of small letters, digits, "_" and "-"`)
	}
	if len(f.Panels) == 0 {
		return errors.New("it has no panels")
	}
	for _, p := range f.Panels {
		if len(p.Lines) == 0 {
			return errors.New("a panel has no lines")
		}
		for _, l := range p.Lines {
			switch {
			case len(l.Of) == 0:
				return errors.New(`a line is of nothing: add of = ["NAME"]`)
			case l.Window < 0 || !finite(l.Scale):
				return errors.New("a line's window is a count of periods, and its scale a number")
			}
		}
	}
	return nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
