package formula

// A reach gives the first year of a call's arguments that bears on its result from the year from on.
// Year 0 stands for all history. Too early a year only costs time.
type reach func(from int, args []node) int

func allHistory(int, []node) int { return 0 }

func yearsBefore(n int) reach { return func(from int, _ []node) int { return from - n } }

// lagReach counts a year for each period, the frequency being unknown until the data are read.
func lagReach(from int, args []node) int {
	if len(args) == 1 {
		return from - 1
	}
	if n, literal := args[1].(Value); literal && n.number <= maxLag {
		return from - int(n.number)
	}
	return 0
}

// nearbyReach is the year before, and one more where days may be skipped on top of a whole year.
func nearbyReach(from int, args []node) int { return from - len(args) }

func windowReach(from int, args []node) int { return max(from, yearOf(args[1])) }

// rebaseReach has a year to spare, as an aggregation has.
func rebaseReach(from int, args []node) int { return min(from, yearOf(args[1])-1) }

// spliceReach is all history where the seam is wherever the newer series starts.
func spliceReach(from int, args []node) int {
	if len(args) < 3 {
		return 0
	}
	return from
}

func yearOf(period node) int { return period.(Value).period.Start().Year() }

// Needs calls need with each name in the formula, and the first year of it that can bear on the
// result from the year from on. Year 0 stands for all history.
func (e *Expression) Needs(from int, need func(name string, from int)) {
	var visit func(n node, from int)
	visit = func(n node, from int) {
		switch n := n.(type) {
		case Reference:
			need(n.Name, from)
		case call:
			for _, arg := range n.args {
				visit(arg, max(n.function.reach(from, n.args), 0))
			}
		}
	}
	visit(e.root, from)
}
