package model

// SavedMode returns the values in the file that mode_file names, in the order of Estimated, or nil
// if there is no such file. A parameter that it lacks has its initial value.
func (m *Model) SavedMode() []float64 {
	if m.savedMode == nil {
		return nil
	}
	return each(m.free, func(f freeParameter) float64 {
		if v, ok := m.savedMode[f.target]; ok {
			return v
		}
		return m.describe(f).Initial
	})
}
