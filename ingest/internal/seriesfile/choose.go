package seriesfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
)

// absentError says that a sheet lacks a column, so that another sheet may be tried.
type absentError struct{ error }

func filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool { return !keep(x) })
}

// chooseSeries picks the series that the column option names or, with none, the only one there is.
func chooseSeries(all []*candidate, query string) (*candidate, error) {
	offered := filter(all, func(s *candidate) bool { return s.column.holdsValues() })
	if query == "" {
		return onlySeries(all, offered)
	}
	if n, err := strconv.Atoi(strings.TrimPrefix(query, "#")); query[0] == '#' && err == nil && n >= 1 && n <= len(offered) {
		return offered[n-1], nil
	}
	matches := matchExactly(offered, query)
	if len(matches) == 0 {
		matches = matchExactly(filter(all, func(s *candidate) bool { return slices.ContainsFunc(s.column.headings, equalFolded(query)) }), query)
	}
	if len(matches) == 0 {
		matches = matchLoosely(offered, query)
	}
	switch len(matches) {
	case 1:
		return matches[0], nil
	case 0:
		return nil, absentError{fmt.Errorf("no column matches %q%s%s", query, hint(query, offered), listing(offered, offered))}
	}
	return nil, fmt.Errorf("%q matches %d columns; give more of the name, or the number with its #, to %s%s",
		query, len(matches), setting("column", "NAME"), listing(matches, offered))
}

func onlySeries(all, offered []*candidate) (*candidate, error) {
	if len(offered) == 0 { // reading a column of words or of gaps gives the message that helps
		offered = filter(all, func(s *candidate) bool { return !s.column.role.isTime() && s.column.texts+len(s.column.headings) > 0 })
		if len(offered) == 0 {
			return nil, errors.New("it has dates but no column of values")
		}
		return offered[len(offered)-1], nil
	}
	if named := filter(offered, func(s *candidate) bool { return s.column.role == valueRole }); len(named) == 1 {
		return named[0], nil
	}
	if len(offered) == 1 {
		return offered[0], nil
	}
	if err := offered[0].table.checkRows(offered[0].column.index); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("it holds %d series; choose one with %s%s", len(offered), setting("column", "NAME"), listing(offered, offered))
}

func equalFolded(query string) func(string) bool {
	folded := fold(query)
	return func(name string) bool { return folded != "" && fold(name) == folded }
}

// matchExactly compares whole names and then single headings: as written, in any case, and without accents or punctuation.
func matchExactly(list []*candidate, query string) []*candidate {
	for _, equal := range []func(string) bool{
		func(name string) bool { return name == query },
		func(name string) bool { return strings.EqualFold(name, query) },
		equalFolded(query),
	} {
		for _, test := range []func(*candidate) bool{
			func(s *candidate) bool { return equal(s.name()) },
			func(s *candidate) bool { return slices.ContainsFunc(slices.Concat(s.column.headings, s.labels), equal) },
		} {
			if matches := filter(list, test); len(matches) > 0 {
				return matches
			}
		}
	}
	return nil
}

// matchLoosely looks for the query as a phrase, as scattered words, and as the start of a word.
func matchLoosely(list []*candidate, query string) []*candidate {
	query = fold(query)
	words := strings.Fields(query)
	for _, test := range []func(text string) bool{
		func(text string) bool { return strings.Contains(text, " "+query+" ") },
		func(text string) bool {
			return !slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(text, " "+w+" ") })
		},
		func(text string) bool {
			return len(query) > 2 && !isDigit(query[len(query)-1]) && strings.Contains(text, " "+query)
		},
	} {
		for _, text := range []func(*candidate) string{(*candidate).name, func(s *candidate) string { return strings.Join(s.parts(), " ") }} {
			if matches := filter(list, func(s *candidate) bool { return query != "" && test(" "+fold(text(s))+" ") }); len(matches) > 0 {
				return matches
			}
		}
	}
	return nil
}

func hint(query string, list []*candidate) string {
	var names []string
	for _, s := range list[:min(len(list), 1000)] {
		names = append(append(names, s.column.headings...), s.labels...)
	}
	return suggest.Hint(query, names)
}

// listing prints series a line each, numbered by their place among those offered.
func listing(list, offered []*candidate) string {
	const most = 40
	var b strings.Builder
	sections := slices.ContainsFunc(list, func(s *candidate) bool { return s.column.section != list[0].column.section })
	for _, s := range list[:min(len(list), most)] {
		name := s.name()
		if sections && s.column.section != "" {
			name = s.column.section + " / " + name
		}
		fmt.Fprintf(&b, "\n  #%d %.160q", slices.Index(offered, s)+1, name)
	}
	if len(list) > most {
		fmt.Fprintf(&b, "\n  and %d more", len(list)-most)
	}
	return b.String()
}

// chooseColumns finds each wanted name. Unlike a column option, a model's name must match a whole heading.
func chooseColumns(all []*candidate, wanted []string) ([]*candidate, error) {
	var chosen []*candidate
	var absent []string
	for _, name := range wanted {
		// The column "y" serves the variable Y only if the model has no y.
		free := filter(all, func(s *candidate) bool { return s.name() == name || !slices.Contains(wanted, s.name()) })
		switch matches := matchExactly(free, name); {
		case len(matches) == 0 || slices.Contains(chosen, matches[0]):
			absent = append(absent, name)
		case len(matches) > 1 && matches[0].column == matches[1].column:
			return nil, fmt.Errorf("the dates repeat, so %q is %d series, for %q, %q and so on; keep the rows of one",
				name, len(matches), strings.Join(matches[0].labels, " / "), strings.Join(matches[1].labels, " / "))
		case len(matches) > 1:
			return nil, fmt.Errorf("%d columns are named %q; remove all but one, or choose a block with %s", len(matches), name, setting("cells", "BLOCK"))
		default:
			chosen = append(chosen, matches[0])
		}
	}
	if absent == nil {
		return chosen, nil
	}
	var names []string
	for _, s := range filter(all, func(s *candidate) bool { return s.column.holdsValues() }) {
		names = append(names, s.name())
	}
	return nil, absentNames("column", absent, wanted, names)
}

func absentNames(noun string, absent, wanted, present []string) error {
	spare := filter(present[:min(len(present), 1000)], func(name string) bool { return !slices.Contains(wanted, name) })
	return absentError{fmt.Errorf("there is no %s for %s (the file has %.40q)%s",
		noun, strings.Join(absent, ", "), present[:min(len(present), 40)], suggest.Hint(absent[0], spare))}
}
