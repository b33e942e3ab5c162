package runs

// Report is the table [jobs.NAME.report]. A zero field takes what the model's file asks for, or else the default.
type Report struct {
	// Variables get responses and decompositions. The default is the observed ones.
	Variables []string `toml:"variables" json:"variables,omitempty"`
	// Shocks come first, in this order, in the Cholesky factor. The rest follow as declared.
	Shocks []ReportShock `toml:"shocks" json:"shocks,omitempty"`

	Draws    int `toml:"draws" json:"draws,omitempty"`       // behind each posterior band
	Horizon  int `toml:"horizon" json:"horizon,omitempty"`   // of responses
	Forecast int `toml:"forecast" json:"forecast,omitempty"` // periods ahead
	// VarianceHorizons count from 1, the impact. The long run is 0.
	VarianceHorizons []int `toml:"variance_horizons" json:"variance_horizons,omitempty"`

	// Level is the mass of bands and intervals, between 0 and 1.
	Level float64 `toml:"level" json:"level,omitempty"`

	// Correlations are the pairs of observables in the table of moments.
	Correlations [][]string `toml:"correlations" json:"correlations,omitempty"`
	// DataScale multiplies the observables in figures, moments and data statistics: 100 turns fractions into percent.
	DataScale float64 `toml:"data_scale" json:"data_scale,omitempty"`

	// Regimes label those of a switching model, in their order.
	Regimes []string `toml:"regimes" json:"regimes,omitempty"`
	// Note is shown with the verdict.
	Note string `toml:"note" json:"note,omitempty"`

	// Paper is the short name of the publication that the job reproduces. It and the next two count
	// only in a job with a `published` file, so a job that extends another drops them all with that one key.
	Paper string `toml:"paper" json:"paper,omitempty"`
	// PublishedTables is a CSV file of the paper's values for tables other than the posterior's.
	PublishedTables string `toml:"published_tables" json:"published_tables,omitempty"`
	// InPaper says, by the file name of a table or figure, what the paper calls it.
	InPaper map[string]string `toml:"in_paper" json:"in_paper,omitempty"`

	Figures []ReportFigure `toml:"figures" json:"figures,omitempty"`
}

// ReportShock names and scales the orthogonal shock that takes a declared shock's place in the order.
type ReportShock struct {
	Name  string `toml:"name" json:"name"`
	Label string `toml:"label" json:"label,omitempty"`
	// Unit is a variable. Responses are scaled to move it by Size, or by 1, on impact.
	Unit string  `toml:"unit" json:"unit,omitempty"`
	Size float64 `toml:"size" json:"size,omitempty"`
}

// ReportFigure is a figure of the job's own design.
type ReportFigure struct {
	Name   string        `toml:"name" json:"name"` // of its files
	Title  string        `toml:"title" json:"title,omitempty"`
	Note   string        `toml:"note" json:"note,omitempty"`
	Panels []ReportPanel `toml:"panels" json:"panels"`
}

// ReportPanel draws its lines over the sample or, given a Shock, as responses to it.
type ReportPanel struct {
	Title string       `toml:"title" json:"title,omitempty"`
	Shock string       `toml:"shock" json:"shock,omitempty"`
	Lines []ReportLine `toml:"lines" json:"lines"`
}

// ReportLine is a sum of observables, other variables or shocks. Those that are not observed are smoothed.
type ReportLine struct {
	Of     []string `toml:"of" json:"of"`
	Label  string   `toml:"label" json:"label,omitempty"`
	Scale  float64  `toml:"scale" json:"scale,omitempty"`
	Window int      `toml:"window" json:"window,omitempty"` // periods in a rolling sum
	Dotted bool     `toml:"dotted" json:"dotted,omitempty"`
}

// files lists the files that the settings name, as they are written.
func (r Report) files() []string {
	if r.PublishedTables == "" {
		return nil
	}
	return []string{r.PublishedTables}
}
