package fiscallimit

import "github.com/lastro/lastro/analysis/fiscal"

func (j Job) Parameters() (fiscal.Parameters, []fiscal.Parameters, error) { return j.parameters() }
