package perturb

// Status is the verdict on a model's solution, in the mean-square sense of Cho (2016).
// As in package klein, a unit root counts as stable.
type Status uint8

const (
	// Determinate means that the solution is stable, and that no other is.
	Determinate Status = iota
	// Indeterminate means that a stable solution exists, and so do others.
	Indeterminate
	// Unstable means that the solution found is not stable.
	Unstable
	// NotFound means that the search did not converge. It says nothing of whether a solution exists.
	NotFound
	// Singular means that the equations do not pin down some coefficient.
	Singular
)

// String returns the status in lower case with underscores, as in "not_found".
func (s Status) String() string {
	return [...]string{"determinate", "indeterminate", "unstable", "not_found", "singular"}[s]
}

// Explanation says what the status means, for a person.
func (s Status) Explanation() string {
	return [...]string{
		"the model has exactly one solution that is stable in mean square",
		"the model has more than one solution that is stable in mean square",
		"the solution found is not stable in mean square",
		"the search for a solution did not converge, so it is not known whether a stable one exists",
		"the equations do not pin the solution down",
	}[s]
}
