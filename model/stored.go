package model

// The first release read a few statements wrongly, or skipped them. Its runs must still be shown as
// they were sampled, so Source marks a model whose reading has changed since, and a stored model
// without the mark is read in the old way.
const revisedMark = "//lastro:revised\n"

// LoadStored is Load for a file that holds a model's Source, as a run's folder does. It reads no other
// file, and gives the model that the release which wrote the file gave, with a notice if that was wrong.
func LoadStored(path string) (*Model, error) { return loadFile(path, LoadOptions{}, true) }

const misreadNotice = "this run was made by a release that misread %s, and is shown as it was made: estimate it again"

// Misread returns that notice of LoadStored, which the run's own list of notices lacks, or "" if there is none.
func (m *Model) Misread() string {
	if n := m.shared[misreadNotice]; n != nil {
		return n.text
	}
	return ""
}

// revised is called where the reading of what has changed, and reports whether to take the present one.
// An empty what says that the old reading needs no notice.
func (m *Model) revised(what string) bool {
	if !m.unrevised {
		m.marked = true
	} else if what != "" {
		m.noticeOf(misreadNotice, what)
	}
	return !m.unrevised
}
