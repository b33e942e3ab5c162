package model

import (
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/priors"
)

// Model is a loaded .mod file. Treat its fields as read-only: Set and SetPrior keep them consistent.
type Model struct {
	Name string // the file's base name, without its extension

	// Variables lists the Declared ones first, then the auxiliaries that make every lead and lag
	// one period long and every shock current.
	Variables  []Symbol
	Declared   int
	Shocks     []Symbol
	Parameters []Symbol // a switching parameter a of chain c is here as a_c_1, a_c_2 and so on
	Chains     []Chain  // a model that has any needs a RegimeEvaluator

	Observed          []int // into Variables, in varobs order
	MeasurementErrors []int // into Observed, ascending: those with an error, calibrated or estimated

	Estimated []Estimated // in file order
	Entries   []Entry     // ordered by equation, timing and variable
	Options   Options
	Requests  Requests
	Notices   []string // what was skipped or assumed, for the user to read
	Files     []string // every file that was read, the model's own first

	// What changes the posterior, beyond the priors and Options.
	ResponseBounds []ResponseBound
	MomentBounds   []MomentBound
	Volatilities   []Volatility // empty without heteroskedastic_filter

	DataRewrite *DataRewrite // nil unless the file itself writes Options.DataFile

	text              *source.Text
	source            string
	unrevised, marked bool                     // see revised
	shared            map[string]*sharedNotice // by format
	unset             []unsetCause             // by parameter
	system            *system
	calibration       *calibration
	free              []freeParameter // parallel to Estimated
	truncation        float64         // prior_trunc
	unchecked         bool            // nocheck: steady_state_model is taken on trust
	savedMode         map[target]float64
	program           *program
	regimes           [2]func() (*regimeProgram, error) // by order, compiled when first needed
}

// Symbol is a declared name. TeX and LongName are empty unless the file gives them.
type Symbol struct{ Name, TeX, LongName string }

// Timing says which matrix of Lead*y(+1) + Current*y + Lag*y(-1) + Shock*e = 0 holds an Entry.
type Timing uint8

// The four matrices of the linearised model.
const (
	Lag Timing = iota
	Current
	Lead
	Shock
)

// Entry is a structural nonzero of the Jacobian of the residuals, left side minus right side.
type Entry struct {
	Equation int
	Variable int // into Model.Variables, or into Model.Shocks when Timing is Shock
	Timing   Timing
}

// Estimated is one element of the vector that Evaluator.At takes.
type Estimated struct {
	Name, TeX    string // shock parameters are named stderr_e, corr_a_b and stderr_observable
	Initial      float64
	Lower, Upper float64 // after prior_trunc and the file's own bounds
	Prior        priors.Prior
	HasPrior     bool
}

// Start is how the Kalman filter is initialised.
type Start uint8

// The starts that Dynare calls lik_init 1, lik_init 2, diffuse_filter and conditional_likelihood.
const (
	Stationary Start = iota
	Wide
	Diffuse
	Conditional // the state before the first period is the steady state
)

// Options holds the options of the file's estimation command that change the answer.
type Options struct {
	DataFile     string // resolved against the model's folder; empty when the file names none
	Sheet, Cells string // xls_sheet and xls_range
	FirstObs     int    // from 1
	Observations int    // 0: all that follow FirstObs
	Presample    int
	Prefilter    bool
	LogLinear    bool
	LogData      bool // under LogLinear, the data are in logs already
	Start        Start
	Draws        int     // mh_replic; 0 when not given
	Chains       int     // mh_nblocks; 0 when not given
	Drop         float64 // mh_drop; 0.5 when not given
	QZCriterion  float64 // the modulus above which a root is unstable; 0 when not given
	NoGap        bool    // switching(gap=0): expectations ignore the gaps between the regimes' steady states

	NoDraws         bool   // mh_replic=0 is given
	ModeFile        string // as the file names it; see Model.SavedMode
	EndogenousPrior bool   // the prior of Christiano, Trabandt and Walentin (2011) on the observables' variances
}

// Point is the model at one value of its parameters.
type Point struct {
	Parameters  []float64
	SteadyState []float64 // in levels, under loglinear too
	Jacobian    []float64 // by Model.Entries; with respect to logs under loglinear
	ShockCov    []float64 // row-major
	ErrorCov    []float64 // observed by observed, row-major

	// An observable's expected value in row t of the data file, counted from 1, is Mean + t*Trend.
	// Mean is in logs under loglinear.
	Mean, Trend []float64
}
