package sovereign

// Economy is the private side of a model: what households and firms do, given the government's
// choices. Its methods are called from several goroutines at once.
type Economy interface {
	// Allocate finds the private equilibrium and reports whether there is one. On entry a is zero,
	// or an equilibrium nearby from which to start a search.
	Allocate(s *State, a *Allocation) bool
	// Describe gives the variables of an equilibrium that Allocate found: at least Output,
	// Consumption and TradeBalance. Those from Productivity on are the default block's to fill in.
	Describe(s *State, a *Allocation) Outcome
}

// State is what the private sector takes as given in a quarter.
type State struct {
	Z        float64 // productivity, less the penalty when in default
	Node     float64 // where productivity lies on its grid; fractional between nodes
	Excluded bool    // in default, where nothing is paid or borrowed

	// The government sells its whole debt q B', buys back the old q (1−δ) B and pays the coupon κ B.
	Sold, Bought, Coupon float64

	Expected [2]float64 // next quarter's Allocation.Forward, given today's borrowing
	Final    bool       // there is no next quarter, and so no Expected: the iteration starts here
	Money    float64    // log m, an unforeseen shock to the interest rate rule
}

// Inflow is T = q (B' − (1−δ)B) − κB, the goods that a debt in foreign currency brings in.
func (s *State) Inflow() float64 { return s.Sold - s.Bought - s.Coupon }

// Allocation is as much of a private equilibrium as the government's problem needs.
type Allocation struct {
	Utility float64
	// Forward are terms whose expectations the private sector needs. The first, if used, is that of the
	// households' Euler equation and the second that of the Phillips curve.
	Forward [2]float64
	// Terms and Inflation are the terms of trade e and gross inflation π. They value a debt in local currency.
	Terms, Inflation float64
}

// Variable indexes an Outcome.
type Variable int

// Rates are gross and quarterly unless said otherwise.
const (
	Output       Variable = iota // Y
	Consumption                  // the aggregate H
	TradeBalance                 // as a share of output
	Domestic                     // consumption of domestic goods, C
	Imports                      // consumption of foreign goods, Cf
	TermsOfTrade                 // e
	Inflation                    // of domestic goods, π; zero in an economy without money
	PriceIndex                   // consumer prices over those of domestic goods
	NominalRate                  // i
	Wedge                        // the monetary wedge: productivity over the wage, less one
	Productivity                 // z, less any penalty
	Utility                      // the households' flow
	Debt                         // B
	NextDebt                     // B'
	BondPrice                    // q
	Spread                       // in percent a year, not compounded: 400 κ (1/q − 1/q*)
	Default                      // the probability of being in default
	variables
)

var variableNames = [variables]string{
	"output", "consumption", "trade_balance", "domestic_consumption", "imports", "terms_of_trade",
	"inflation", "price_index", "nominal_rate", "wedge", "productivity", "utility",
	"debt", "next_debt", "bond_price", "spread", "default",
}

// String returns the variable's name in exported tables.
func (v Variable) String() string { return variableNames[v] }

// Outcome holds the variables of a quarter, or their means.
type Outcome [variables]float64

func (o *Outcome) add(weight float64, other *Outcome) {
	for v := range o {
		o[v] += weight * other[v]
	}
}
