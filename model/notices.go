package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/catalog"
	"github.com/lastro/lastro/model/internal/syntax"
)

func (m *Model) notice(format string, args ...any) {
	const most = 100
	if text := fmt.Sprintf(format, args...); len(m.Notices) < most && !slices.Contains(m.Notices, text) {
		m.Notices = append(m.Notices, text)
	}
}

// sharedNotice is one line for all the notices of a kind.
type sharedNotice struct {
	text  string
	lists [2][]string
	seen  [2]map[string]bool
}

// noticeOf is notice for what may happen many times. Each %s of the format, of two at most, stands for
// the list of all the items given in its place.
func (m *Model) noticeOf(format string, items ...string) {
	n := m.shared[format]
	if n == nil {
		n = &sharedNotice{seen: [2]map[string]bool{{}, {}}}
		m.shared[format] = n
	}
	var args []any
	for k, item := range items {
		if !n.seen[k][item] {
			n.lists[k], n.seen[k][item] = append(n.lists[k], item), true
		}
		args = append(args, list(n.lists[k]))
	}
	at := slices.Index(m.Notices, n.text)
	if n.text = fmt.Sprintf(format, args...); at >= 0 {
		m.Notices[at] = n.text
	} else {
		m.notice("%s", n.text)
	}
}

// list joins items for a message, and cuts a long list short.
func list(items []string) string {
	const most = 8
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// leaveUndone keeps a request for the notice that names them all, each where it first stands.
func (l *loader) leaveUndone(w syntax.Word) {
	const most = 300 // more than Dynare has
	if len(l.undone) < most && !slices.ContainsFunc(l.undone, func(other syntax.Word) bool { return other.Text == w.Text }) {
		l.undone = append(l.undone, w)
	}
}

func (l *loader) nameUndone() {
	slices.SortStableFunc(l.undone, func(a, b syntax.Word) int { return int(a.Pos - b.Pos) })
	if names := each(l.undone, func(w syntax.Word) string { return w.Text + " (" + l.line(w.Pos) + ")" }); len(names) > 0 {
		l.notice("asked for and not done, with no effect on the posterior: %s", strings.Join(names, ", "))
	}
}

func (l *loader) refuse(w syntax.Word) {
	if l.revised(w.Text) {
		l.fail(w.Pos, "%s is not supported, and would change the result", w.Text)
	}
}

// classify gives a statement and its options the refusals and notices that the catalog has for them.
func (l *loader) classify(head syntax.Word, options []syntax.Option) {
	entry := catalog.Find(head.Text)
	switch entry.Class {
	case catalog.Refused:
		l.refuse(head)
	case catalog.NotDone:
		l.leaveUndone(head)
	case catalog.Done:
		for _, o := range options {
			l.classifyOption(head.Text, entry.Options, o)
		}
	default:
	}
}

func (l *loader) classifyOption(command string, known catalog.Options, o syntax.Option) {
	named := syntax.Word{Pos: o.Pos, Text: command + "(" + o.Text + ")"}
	if command == "estimation" {
		named = o.Word
	}
	switch class, found := known.Find(o.Text); {
	case !found && l.revised(""):
		l.fail(o.Pos, "%s has no option %s%s", command, o.Text, suggest.Hint(o.Text, known.Names()))
	case class == catalog.Refused && isOn(o):
		l.refuse(named)
	case class == catalog.NotDone && isOn(o):
		l.leaveUndone(named)
	case class == catalog.Steers && command == "estimation":
		l.noticeOf("options of estimation that only steer Dynare's own algorithms or display are ignored: %s", o.Text)
	}
}

func isOn(o syntax.Option) bool { return o.Value != "0" && o.Value != "false" }
