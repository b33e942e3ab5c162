package papers

import (
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/papers/amaral"
	"github.com/lastro/lastro/papers/fiscallimit"
	"github.com/lastro/lastro/papers/mendonca"
)

// FiscalLimits lists the papers that calibrate a fiscal limit.
func FiscalLimits() []string { return []string{"amaral", "mendonca"} }

// FiscalLimit returns one of those calibrations.
func FiscalLimit(name string) (fiscallimit.Paper, error) {
	at := slices.Index(FiscalLimits(), name)
	if at < 0 {
		return fiscallimit.Paper{}, badinput.Errorf("the calibration is amaral or mendonca, not %q%s", name, suggest.Hint(name, FiscalLimits()))
	}
	return []func() fiscallimit.Paper{amaral.FiscalLimit, mendonca.FiscalLimit}[at](), nil
}
