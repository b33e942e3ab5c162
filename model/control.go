package model

import (
	"slices"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/syntax"
)

// maxSteps bounds the statements that loops may run. Past it, they are not followed.
const maxSteps = 200_000

// mode says whether a statement inside MATLAB's blocks runs. Where that is undecided, what it sets becomes unknown.
type mode uint8

const (
	running mode = iota
	undecided
	skipping
)

// branch is an open MATLAB block. Its mode allows for the blocks around it.
type branch struct {
	mode    mode
	rest    mode   // the best that a later elseif, else or case can be
	subject string // of a switch
	loop    *loop
}

type loop struct {
	head   *syntax.Native
	body   int            // its first statement
	next   mode           // the best that the next pass can be
	values []matlab.Value // those that a for loop has left
}

func (s *script) mode() mode {
	if len(s.branches) == 0 {
		return running
	}
	return s.branches[len(s.branches)-1].mode
}

// control follows MATLAB's blocks, and reports whether n opens, divides, leaves or closes one.
func (s *script) control(n *syntax.Native) bool {
	open, argument := &branch{}, n.Code[len(n.Text):]
	if len(s.branches) > 0 {
		open = s.branches[len(s.branches)-1]
	}
	holds := func() (bool, bool) { return s.session.Holds(argument) }
	push := func(b branch) { s.branches = append(s.branches, &b) }
	switch n.Text {
	case "if":
		push(s.choose(s.mode(), holds))
	case "elseif":
		*open = s.choose(open.rest, holds)
	case "switch":
		push(branch{mode: skipping, rest: s.mode(), subject: argument})
	case "case":
		chosen := s.choose(open.rest, func() (bool, bool) { return s.session.Matches(open.subject, argument) })
		open.mode, open.rest = chosen.mode, chosen.rest
	case "else", "otherwise":
		open.mode, open.rest = open.rest, skipping
	case "for", "parfor", "while":
		l, known := &loop{head: n, body: s.next, next: s.mode()}, true
		if n.Text != "while" && l.next == running {
			l.values, known = s.session.Passes(argument)
		}
		if !known || l.values != nil && len(n.Targets) != 1 {
			l.next = undecided
		}
		push(branch{loop: l})
		s.startPass(s.branches[len(s.branches)-1])
	case "try", "function":
		push(branch{mode: max(s.mode(), undecided), rest: skipping})
	case "catch":
	case "break", "continue":
		s.leave(n.Text == "break")
	case "end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch":
		if open.loop != nil && s.startPass(open) {
			s.next = open.loop.body
		} else {
			s.branches = s.branches[:max(len(s.branches)-1, 0)]
		}
	default:
		return false
	}
	return true
}

func (s *script) choose(best mode, test func() (holds, known bool)) branch {
	// An undecided loop is read once, though a later pass may see other values.
	blind := slices.ContainsFunc(s.branches, func(b *branch) bool { return b.loop != nil && b.mode == undecided })
	holds, known := false, false
	if best != skipping && !blind {
		holds, known = test()
	}
	switch {
	case !known:
		return branch{mode: max(best, undecided), rest: max(best, undecided)}
	case holds:
		return branch{mode: best, rest: skipping}
	}
	return branch{mode: skipping, rest: best}
}

// startPass sets the mode of a loop's next pass, and reports whether there is one.
func (s *script) startPass(b *branch) bool {
	l := b.loop
	switch b.mode = l.next; {
	case b.mode != running:
	case s.steps > maxSteps || s.solves > maxSolves/2 || s.session.Tired():
		b.mode = undecided
	case l.head.Text == "while":
		b.mode = s.choose(running, func() (bool, bool) { return s.session.Holds(l.head.Code[len("while"):]) }).mode
	case len(l.values) == 0:
		b.mode = skipping
	default:
		s.helpers[l.head.Targets[0]], l.values = helper{value: l.values[0], setAt: l.head.Pos}, l.values[1:]
	}
	if b.mode == undecided {
		s.forget(l.head, nil)
	}
	if b.mode != running {
		l.next = skipping
	}
	return b.mode != skipping
}

// leave carries out break or continue, which end the pass through every block up to the nearest loop.
func (s *script) leave(forGood bool) {
	if s.mode() == skipping {
		return
	}
	after := skipping
	if s.mode() == undecided {
		after = undecided
	}
	for _, b := range slices.Backward(s.branches) {
		b.mode, b.rest = max(b.mode, after), max(b.rest, after)
		if b.loop != nil {
			if forGood {
				b.loop.next = max(b.loop.next, after)
			}
			return
		}
	}
}
