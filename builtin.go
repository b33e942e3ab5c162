// Package lastro holds the files that ship inside the program. The work is done by the packages
// below it: start from [github.com/lastro/lastro/pipeline].
package lastro

import (
	"embed"
	"io/fs"
)

//go:embed pipeline.toml models
var builtin embed.FS

// Builtin returns the built-in pipeline.toml and the folder models beside it.
func Builtin() fs.FS { return builtin }

//go:embed docs/tutorial
var tutorial embed.FS

// Minimal returns the tutorial's project: a three-equation model, simulated data and one job.
func Minimal() fs.FS {
	project, _ := fs.Sub(tutorial, "docs/tutorial") // It fails only on a malformed name.
	return project
}
