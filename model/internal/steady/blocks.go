package steady

import (
	"slices"

	"github.com/lastro/lastro/model/internal/expr"
)

// block is as many equations as unknowns. Unknowns are inputs of the graph.
type block struct{ equations, unknowns []int }

func everything(size int) block {
	b := block{make([]int, size), make([]int, size)}
	for i := range size {
		b.equations[i], b.unknowns[i] = i, i
	}
	return b
}

func (b block) shifted(first int) block {
	for i := range b.unknowns {
		b.unknowns[i] += first
	}
	return b
}

// decompose orders the system so that each block needs only those before it. A system that is
// singular by its very pattern is one block.
func decompose(g *expr.Graph, residuals []expr.Node, first int) []block {
	uses := make([][]int, len(residuals))
	for e, r := range residuals {
		for _, i := range g.Inputs(r) {
			if i >= first {
				uses[e] = append(uses[e], i-first)
			}
		}
	}
	solvedBy, ok := match(uses)
	if !ok {
		return []block{everything(len(residuals)).shifted(first)}
	}
	var blocks []block
	for _, unknowns := range components(len(uses), func(u int) []int { return uses[solvedBy[u]] }) {
		blocks = append(blocks, block{pick(solvedBy, unknowns), unknowns}.shifted(first))
	}
	return blocks
}

// match gives each unknown an equation of its own, by augmenting paths.
func match(uses [][]int) (solvedBy []int, ok bool) {
	solvedBy = slices.Repeat([]int{-1}, len(uses))
	tried := make([]bool, len(uses))
	var place func(equation int) bool
	place = func(e int) bool {
		if k := slices.IndexFunc(uses[e], func(u int) bool { return solvedBy[u] < 0 }); k >= 0 {
			solvedBy[uses[e][k]] = e
			return true
		}
		for _, u := range uses[e] {
			if !tried[u] {
				if tried[u] = true; place(solvedBy[u]) {
					solvedBy[u] = e
					return true
				}
			}
		}
		return false
	}
	for e := range uses {
		if clear(tried); !place(e) {
			return nil, false
		}
	}
	return solvedBy, true
}

// components returns the strongly connected components of a graph, each after those that it reaches
// (Tarjan 1972).
func components(size int, edges func(int) []int) [][]int {
	var found [][]int
	var stack []int
	depth := make([]int, size) // 0 until visited; past any place on the stack once in a component
	var visit func(int) int
	visit = func(u int) int {
		if depth[u] != 0 {
			return depth[u]
		}
		stack = append(stack, u)
		depth[u] = len(stack)
		own := depth[u]
		for _, v := range edges(u) {
			depth[u] = min(depth[u], visit(v))
		}
		if depth[u] == own {
			members := slices.Sorted(slices.Values(stack[own-1:]))
			for _, v := range members {
				depth[v] = size + 1
			}
			found, stack = append(found, members), stack[:own-1]
		}
		return depth[u]
	}
	for u := range size {
		visit(u)
	}
	return found
}
