package runs

import "fmt"

// array is a vector or matrix that each draw carries, by columns.
type array struct {
	name          string
	rows, columns []string
	vector        bool
}

func (a array) width() int {
	if a.vector {
		return 1
	}
	return len(a.columns)
}

func (a array) size() int { return len(a.rows) * a.width() }

func (a array) dims() []int {
	if a.vector {
		return []int{len(a.rows)}
	}
	return []int{len(a.rows), len(a.columns)}
}

// byName names an element as R's posterior package does: transition[y,k].
func (a array) byName(row, column int) string {
	if a.vector {
		return fmt.Sprintf("%s[%s]", a.name, a.rows[row])
	}
	return fmt.Sprintf("%s[%s,%s]", a.name, a.rows[row], a.columns[column])
}

// byNumber names an element as CmdStan does: transition.1.2.
func (a array) byNumber(row, column int) string {
	if a.vector {
		return fmt.Sprintf("%s.%d", a.name, row+1)
	}
	return fmt.Sprintf("%s.%d.%d", a.name, row+1, column+1)
}
