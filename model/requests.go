package model

// Requests is the output that a file asks of an estimation. Variables index Model.Variables, and
// shocks Model.Shocks. A zero or a nil means that the file does not say.
type Requests struct {
	Variables     []int   // the list after estimation
	Shocks        []int   // irf_shocks
	IRF           int     // periods of the impulse responses
	Forecast      int     // periods: the longest that the option or the command asks for
	Forecasted    []int   // the lists after the command forecast
	Horizons      []int   // conditional_variance_decomposition, from 1
	Level         float64 // mh_conf_sig: the mass of the parameters' intervals and of the responses' bands
	ForecastLevel float64 // conf_sig

	Decompositions       []Decomposition
	ConditionalForecasts []ConditionalForecast
	Simulations          []Simulation
}

// ParameterSet says at which values of the parameters a request is computed.
type ParameterSet uint8

// The values of Dynare's parameter_set. PosteriorMean stands for the mode
// where there are no draws. PosteriorMode is also mle_mode.
const (
	PosteriorMean ParameterSet = iota
	PosteriorMode
	PosteriorMedian
	PriorMean
	PriorMode
	Calibration
)

// Decomposition is a shock_decomposition or plot_shock_decomposition command.
type Decomposition struct {
	Variables []int        // nil for all
	Groups    []ShockGroup // nil for each shock by itself; Dynare puts shocks in no group under "Others"
	At        ParameterSet
}

// ShockGroup is a line of a shock_groups block.
type ShockGroup struct {
	Name   string
	Shocks []int
}

// ConditionalForecast is a conditional_forecast command, with its paths.
type ConditionalForecast struct {
	Paths      []Path
	Controlled []int   // the shocks that move to meet the paths, as many as those
	Periods    int     // never less than the longest path
	Level      float64 // conf_sig
	Variables  []int   // of plot_conditional_forecast
	At         ParameterSet
}

// Path holds a variable to values from the first period of a forecast on. They include the steady
// state, and are in logs under loglinear. NaN leaves a period free.
type Path struct {
	Variable int
	Values   []float64
}

// Simulation is a stoch_simul command after estimation, which Dynare runs at the posterior mean.
type Simulation struct {
	Variables []int
	Shocks    []int   // irf_shocks
	IRF       int     // 40 unless the file says otherwise; 0 for no responses
	Lags      int     // ar: of the autocorrelations, 5 unless the file says otherwise
	Horizons  []int   // conditional_variance_decomposition
	HPFilter  float64 // the smoothing parameter of the moments; 0 for none
}
