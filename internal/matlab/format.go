package matlab

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
)

var (
	conversion = regexp.MustCompile(`^%([-+ 0]{0,4}\d{0,2})(\.\d{1,2})?([diufegs])`)
	escapes    = strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\\`, `\`)
)

// format is sprintf: matrices give their elements one by one, and the layout repeats while any remain.
func (m *Machine) format(layout string, args []Value) string {
	var items []Value
	for _, v := range args {
		if _, ok := v.(text); ok {
			items = append(items, v)
			continue
		}
		a := m.array(v)
		m.spend(float64(len(a.values)))
		for _, x := range a.values {
			items = append(items, number(x))
		}
	}
	var out strings.Builder
	for layout = escapes.Replace(layout); ; {
		m.spend(float64(len(layout)))
		rest := m.formatOnce(&out, layout, items)
		if len(rest) == 0 || len(rest) == len(items) {
			return out.String()
		}
		items = rest
	}
}

// formatOnce goes through the layout, or as far as the items last, and returns those left.
func (m *Machine) formatOnce(out *strings.Builder, layout string, items []Value) []Value {
	for none := len(items) == 0; ; {
		plain, _, found := strings.Cut(layout, "%")
		out.WriteString(plain)
		layout = layout[len(plain):]
		switch c := conversion.FindStringSubmatch(layout); {
		case !found:
			return items
		case strings.HasPrefix(layout, "%%"):
			out.WriteByte('%')
			layout = layout[2:]
		case c == nil:
			m.refusef("the format %.10q is not supported", layout)
		case none:
			layout = layout[len(c[0]):]
		case len(items) == 0:
			return nil
		default:
			m.spend(callCost)
			out.WriteString(m.convert("%"+c[1], c[2], c[3], items[0]))
			layout, items = layout[len(c[0]):], items[1:]
		}
	}
}

func (m *Machine) convert(width, precision, verb string, item Value) string {
	if verb == "s" {
		return fmt.Sprintf(width+precision+"s", m.text(item))
	}
	switch x := m.element(item); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return digits(x)
	case strings.Contains("feg", verb):
		return fmt.Sprintf(width+cmp.Or(precision, ".6")+verb, x)
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return fmt.Sprintf(width+"d", int64(x))
	default:
		return fmt.Sprintf(width+"e", x)
	}
}
