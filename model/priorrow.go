package model

import (
	"math"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/syntax"
	"github.com/lastro/lastro/priors"
)

var shapes = strings.Fields("normal_pdf beta_pdf gamma_pdf inv_gamma_pdf inv_gamma1_pdf inv_gamma2_pdf uniform_pdf weibull_pdf")

func (s *script) readPrior(shape syntax.Word, fields []*syntax.Expr) (prior priors.Prior, cut *[2]float64) {
	family, err := priors.ParseFamily(shape.Text)
	if err != nil {
		s.fail(shape.Pos, "%s is not a prior shape%s", shape.Text, suggest.Hint(shape.Text, shapes))
	}
	if len(fields) < 2 || len(fields) > 5 {
		s.fail(shape.Pos, "%s takes a mean, a standard deviation and up to three more fields", shape.Text)
	}
	v := padded(s.numbers(fields), 4)
	mean, sd, third, fourth, place := v[0], v[1], v[2], v[3], s.line(shape.Pos)
	switch shifted := math.Abs(third) > 0; {
	case family == priors.Normal && (!math.IsNaN(third) || !math.IsNaN(fourth)) && s.revised("a truncated normal prior"):
		cut = &[2]float64{third, fourth}
		s.noticeOf("the third and fourth numbers of a normal prior bound it, as in Dynare 6; Dynare 5 ignores them: %s", place)
	case family == priors.Weibull && shifted:
		s.noticeOf("a Weibull prior is shifted by its third number; Dynare 5 shifts its bounds but not its density: %s", place)
	case (family == priors.InvGamma1 || family == priors.InvGamma2) && shifted:
		if !s.revised("a shifted inverse gamma prior") {
			mean += third
			break
		}
		s.noticeOf("a shifted inverse gamma prior has the stated mean, as in Dynare 6; Dynare 5 differs, and adds the shift to it: %s", place)
	}
	if family != priors.Normal && family != priors.Beta && family != priors.Uniform && fourth < math.Inf(1) {
		s.noticeOf("as in Dynare, the fourth number of a gamma, inverse gamma or Weibull prior is no upper bound, and is ignored: %s", place)
	}
	if prior, err = priors.FromMoments(family, mean, sd, third, fourth); err != nil {
		s.fail(shape.Pos, "%w", err)
	}
	return prior, cut
}
