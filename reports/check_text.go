package reports

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
)

// widestMatrix is the most variables whose correlations fit a terminal.
const widestMatrix = 12

func (n Value) String() string {
	switch v := float64(n); {
	case math.IsNaN(v):
		return "-"
	case math.Abs(v) < 1e-13:
		return "0"
	case math.Abs(v) < 1e-3 || math.Abs(v) >= 1e7:
		return fmt.Sprintf("%.3e", v)
	default:
		return fmt.Sprintf("%.4f", v)
	}
}

// WriteText prints the report for a person. The caller tells of Error and of Notices.
func (r *ModelCheck) WriteText(w io.Writer) error {
	if r.Error != "" {
		return nil
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	r.writeVariables(out)
	r.writeCorrelations(out)
	if len(r.Eigenvalues) > 0 {
		fmt.Fprint(out, "\nEigenvalues\nmodulus\treal\timaginary\t\n")
	}
	for _, e := range r.Eigenvalues {
		fmt.Fprintf(out, "%v\t%v\t%v\t\n", e.Modulus, e.Real, e.Imaginary)
	}
	fmt.Fprintf(out, "\nStatus: %s (%s).\n", r.Status, r.Explanation)
	if r.UnitRoot != nil {
		fmt.Fprintf(out, "A unit root leaves these without moments: %s. Estimation needs diffuse_filter.\n", strings.Join(r.UnitRoot, ", "))
	}
	if r.Singular {
		fmt.Fprintf(out, "Stochastically singular: more observables (%d) than shocks and measurement errors (%d), so there is no likelihood.\n", len(r.Observables), r.Disturbances)
	} else if r.Observables != nil {
		fmt.Fprintf(out, "Observables: %d. Shocks and measurement errors: %d.\n", len(r.Observables), r.Disturbances)
	}
	if r.Identification != nil {
		r.Identification.write(out)
	}
	return out.Flush()
}

func (r *ModelCheck) writeVariables(out io.Writer) {
	fmt.Fprint(out, "variable\tsteady state\t")
	switch {
	case r.Std != nil && r.logs:
		fmt.Fprint(out, "sd of log\tautocorrelation\t")
	case r.Std != nil:
		fmt.Fprint(out, "sd\tautocorrelation\t")
	}
	for _, name := range r.Variables {
		if fmt.Fprintf(out, "\n%s\t%v\t", name, r.SteadyState[name]); r.Std != nil {
			fmt.Fprintf(out, "%v\t%v\t", r.Std[name], r.Autocorrelation[name])
		}
	}
	fmt.Fprintln(out)
}

// writeCorrelations shows every variable if they fit, and otherwise the observables. JSON has them all.
func (r *ModelCheck) writeCorrelations(out io.Writer) {
	shown := r.Variables
	if len(shown) > widestMatrix {
		shown = r.Observables
	}
	if r.Correlations == nil || len(shown) < 2 || len(shown) > widestMatrix {
		return
	}
	fmt.Fprintf(out, "\nCorrelations\n\t%s\t\n", strings.Join(shown, "\t"))
	for _, a := range shown {
		fmt.Fprintf(out, "%s\t", a)
		for _, b := range shown {
			fmt.Fprintf(out, "%s\t", r.Correlations[a][b].short())
		}
		fmt.Fprintln(out)
	}
}

func (n Value) short() string {
	if math.IsNaN(float64(n)) {
		return "-"
	}
	return fmt.Sprintf("%.3f", math.Round(1e3*float64(n))/1e3+0)
}

func (i *Identification) write(out io.Writer) {
	switch {
	case i.Skipped != "":
		fmt.Fprintf(out, "Identification was not tested: %s.\n", i.Skipped)
	case i.Rank == i.Parameters:
		fmt.Fprintf(out, "Identification: the rank is full, %d of %d, at the initial values.\n", i.Rank, i.Parameters)
	default:
		fmt.Fprintf(out, "Identification: the rank is %d for %d parameters at the initial values. Not identified:\n", i.Rank, i.Parameters)
	}
	for _, name := range i.NoEffect {
		fmt.Fprintf(out, "  %s has no effect on the observables\n", name)
	}
	for _, group := range i.Confounded {
		fmt.Fprintf(out, "  %s can offset each other\n", strings.Join(group, ", "))
	}
}
