package matlab

type nodeKind uint8

const (
	constantNode nodeKind = iota
	nameNode
	wholeNode   // a colon alone, as a subscript
	endNode     // the last place of a subscript
	ignoredNode // ~, as a result or a parameter
	unaryNode
	binaryNode
	logicNode // && and ||
	rangeNode
	parensNode // args[0](args[1:]): subscripts, or a call
	bracesNode
	fieldNode // args[0].(args[1])
	rowNode
	matrixNode // args are rows, as in cellNode
	cellNode
	handleNode // @text
	lambdaNode
)

// node is an expression. Nothing changes it once parsed, so goroutines share it.
type node struct {
	kind     nodeKind
	line     int
	text     string
	constant Value
	operator *operator
	lambda   *lambda
	args     []*node
}

type lambda struct {
	parameters []string
	body       *node
	uses       []string // the names in body
}

type statementKind uint8

const (
	expressionStatement statementKind = iota
	assignStatement
	ifStatement
	switchStatement
	forStatement
	whileStatement
	tryStatement // its clauses are the attempt and the catch
	globalStatement
	persistentStatement
	breakStatement
	continueStatement
	returnStatement
)

type statement struct {
	kind    statementKind
	line    int
	targets []*node
	value   *node
	clauses []clause
	names   []string
}

// clause is a block, with its condition or case if it has one.
type clause struct {
	test *node
	body []statement
}

type function struct {
	name                string
	parameters, results []string
	body                []statement
	in                  *unit
}

// unit is a parsed file: a script, functions, or the first and then the second.
type unit struct {
	name      string
	script    []statement
	functions []*function
	mentions  []string // the names and strings in it, any of which may stand for a file
}

func (u *unit) isFunction() bool { return u.script == nil && u.functions != nil }
