package model

// ResponseBound is a line of irf_calibration: the prior is zero unless Low < response < High in at
// least one period of From to To, where 1 is the impact. The impulse is one standard deviation of
// the shock alone, whatever its correlations, or 100 units if Relative.
type ResponseBound struct {
	Variable, Shock int
	From, To        int
	Low, High       float64
	Relative        bool
	Place           string // such as "line 12", for messages
}

// MomentBound is a line of moment_calibration: the prior is zero unless Low < moment < High for at
// least one k of From to To. The moment is the correlation of First(t) with Second(t+k), but the
// variance when they are one variable and k is 0. Measurement errors are left out.
type MomentBound struct {
	First, Second int // into Model.Variables
	From, To      int
	Low, High     float64
	Place         string
}

// Volatility is a range of periods in heteroskedastic_shocks. From and To are rows of the data file,
// counted from 1 like first_obs. Correlations stay as they are. Where ranges overlap, the later holds.
type Volatility struct {
	Shock    int
	From, To int
	Value    float64 // multiplies the shock's standard deviation, or replaces it if Absolute
	Absolute bool
}
