package pipeline

import "github.com/lastro/lastro/pipeline/internal/config"

// Builtin is New with the built-in series and jobs, whatever the user's settings file has under the
// same names. Of that file it takes only how to reach the providers.
func Builtin(o Options) (*Pipeline, error) {
	own, err := config.Load(o.Config)
	if err != nil {
		return nil, err
	}
	file, err := config.Builtin()
	if err != nil {
		return nil, err
	}
	file.Providers = own.Providers
	return newPipeline(o, file)
}

// ProgramHash identifies the running executable, as a run's manifest does.
func ProgramHash() (string, error) { return programHash() }
