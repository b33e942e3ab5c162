package sovereign

import (
	"cmp"
	"context"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/tablefile"
)

// record is a row of an exported table: counters, values of its own, and an outcome.
type record struct {
	counts  []int
	values  []float64
	outcome *Outcome
}

// export writes records as CSV or Parquet, by the path's extension. Without money, it leaves out the
// variables of a monetary economy.
func export(ctx context.Context, path string, counts, values []string, monetary bool, records iter.Seq[record]) error {
	newWriter, err := tablefile.Format(path)
	if err != nil {
		return err
	}
	var shown []Variable
	for v := range variables {
		if monetary || v <= TradeBalance || v >= Productivity {
			shown, values = append(shown, v), append(values, v.String())
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		out, row := newWriter(w, tablefile.Columns{Counts: counts, Values: values}), tablefile.Row{}
		for r := range records {
			row.Counts, row.Values = r.counts, append(row.Values[:0], r.values...)
			for _, v := range shown {
				row.Values = append(row.Values, r.outcome[v])
			}
			if err := cmp.Or(ctx.Err(), out.Write(row)); err != nil {
				return err
			}
		}
		return out.Close()
	})
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}

func (s *Solution) monetary() bool { return s.government(0, 0).describeDefault()[Inflation] != 0 }

// WritePolicies writes Policies to a .csv or .parquet file, with each state's stationary probability
// and the Offer for a B' equal to its debt.
func (s *Solution) WritePolicies(ctx context.Context, path string) error {
	mass, err := s.Distribution(ctx)
	if err != nil {
		return err
	}
	nan, last := math.NaN(), s.grid.DebtNodes
	counts, values := []string{"z_node", "debt_node", "excluded"}, []string{"probability", "offer_price", "offer_spread", "offer_default"}
	return export(ctx, path, counts, values, s.monetary(), func(yield func(record) bool) {
		for z, row := range s.Policies() {
			for b, offer := range slices.Concat(s.Offers(z), []Offer{{0, nan, nan, nan}}) {
				o := row[b]
				if b < last && s.policy[z].choices[b].empty() {
					for v := range variables {
						if v != Productivity && v != Debt && v != Default {
							o[v] = nan
						}
					}
				}
				if !yield(record{[]int{z, b % last, flag(b == last)}, []float64{mass[z][b], offer.Price, offer.Spread, offer.Default}, unpriced(&o, b == last)}) {
					return
				}
			}
		}
	})
}

// unpriced blanks the price and spread of a quarter in default, when there is no bond.
func unpriced(o *Outcome, inDefault bool) *Outcome {
	if inDefault {
		o = new(*o)
		o[BondPrice], o[Spread] = math.NaN(), math.NaN()
	}
	return o
}

// WritePath writes a Path to a .csv or .parquet file.
func (s *Solution) WritePath(ctx context.Context, path string, quarters int, seed uint64) error {
	return export(ctx, path, []string{"quarter", "counted"}, nil, s.monetary(), func(yield func(record) bool) {
		counts := []int{0, 0}
		for q := range s.Path(quarters, seed) {
			counts[0], counts[1] = counts[0]+1, flag(q.Counted)
			if !yield(record{counts: counts, outcome: unpriced(q.Now, q.next < 0)}) {
				return
			}
		}
	})
}

// Write writes the means to a .csv or .parquet file, in levels. Quarter −1 is the baseline.
func (r *Response) Write(ctx context.Context, path string) error {
	return export(ctx, path, []string{"quarter"}, nil, r.Baseline[Inflation] != 0, func(yield func(record) bool) {
		for t, o := range slices.Concat([]Outcome{r.Baseline}, r.Path) {
			if !yield(record{counts: []int{t - 1}, outcome: &o}) {
				return
			}
		}
	})
}
