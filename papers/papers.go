// Package papers reproduces the papers behind Lastro. Each gets a report, and every number that it
// prints gets a row in one scorecard, beside ours and a verdict.
//
// A paper's exhibits and published values are in the folder of its name.
package papers

import (
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/papers/alberola"
	"github.com/lastro/lastro/papers/amaral"
	"github.com/lastro/lastro/papers/arellano"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/maya"
	"github.com/lastro/lastro/papers/mendonca"
)

func all() []study.Paper {
	return []study.Paper{amaral.Paper(), maya.Paper(), mendonca.Paper(), arellano.Paper(), alberola.Paper()}
}

// Names lists the papers.
func Names() (names []string) {
	for _, p := range all() {
		names = append(names, p.Name)
	}
	return names
}

// choose returns the papers that are named, once each, or all of them.
func choose(names []string) ([]study.Paper, error) {
	known := Names()
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, badinput.Errorf("there is no paper %q among %s%s", name, strings.Join(known, ", "), suggest.Hint(name, known))
		}
	}
	return slices.DeleteFunc(all(), func(p study.Paper) bool { return len(names) > 0 && !slices.Contains(names, p.Name) }), nil
}
