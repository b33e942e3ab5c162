package lastro

import (
	"bytes"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// layers lists the top-level packages. Each may import only those before it.
var layers = []string{
	"internal", "", "data", "ingest", "priors", "model", "klein", "perturb", "kalman", "mcmc", "posterior", "analysis",
	"sovereign", "regress", "runs", "reports", "pipeline", "papers", "cmd", "bench",
}

const module = "github.com/lastro/lastro"

// eachSource visits every Go file that is not a test, with its top-level package.
func eachSource(t *testing.T, visit func(name, layer string, source []byte)) {
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		layer, _, nested := strings.Cut(name, "/")
		if !nested {
			layer = ""
		}
		source, err := os.ReadFile(name)
		visit(name, layer, source)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportsFlowOneWay(t *testing.T) {
	eachSource(t, func(name, layer string, source []byte) {
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil || !slices.Contains(layers, layer) {
			t.Fatalf("%s is in no layer, or cannot be read: %v", name, err)
		}
		for _, spec := range file.Imports {
			path, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			imported, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
			if ours && slices.Index(layers, imported) > slices.Index(layers, layer) {
				t.Errorf("%s imports %s, which comes after it", name, spec.Path.Value)
			}
		}
	})
}

func TestTheGroundIsAtMostAFifth(t *testing.T) {
	var ground, all int
	eachSource(t, func(_, layer string, source []byte) {
		lines := bytes.Count(source, []byte("\n"))
		if all += lines; layer == "internal" {
			ground += lines
		}
	})
	if 5*ground > all {
		t.Errorf("internal/ has %d of %d lines", ground, all)
	}
}
