package catalog

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestEverythingIsInOneClass(t *testing.T) {
	var statements []string
	for _, e := range Table {
		statements = append(statements, strings.Fields(e.Names)...)
		options := e.Options.Names()
		for k, name := range options {
			if slices.Contains(options[:k], name) {
				t.Errorf("%s lists the option %s twice", e.Names, name)
			}
		}
		if e.Class != Done && len(options) > 0 {
			t.Errorf("%s is not done, so its options have no class of their own", e.Names)
		}
		for name := range strings.FieldsSeq(e.Sticky) {
			if !slices.Contains(slices.Concat(estimationOptions.Names(), simulationOptions.Names()), name) {
				t.Errorf("%s keeps %s in force, which no later command has", e.Names, name)
			}
		}
	}
	for k, name := range statements {
		if slices.Contains(statements[:k], name) {
			t.Errorf("%s is listed twice", name)
		}
	}
}

var update = flag.Bool("update", false, "write docs/dynare.md")

func TestThePageIsCurrent(t *testing.T) {
	const file = "../../../docs/dynare.md"
	if *update {
		if err := os.WriteFile(file, []byte(page()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if content, err := os.ReadFile(file); err != nil || strings.ReplaceAll(string(content), "\r", "") != page() {
		t.Errorf("docs/dynare.md is out of date (%v): run go test ./model/internal/catalog -update", err)
	}
}

const preface = `# Dynare's commands and options

<!-- Written from model/internal/catalog by: go test ./model/internal/catalog -update -->

Each command, block and option of Dynare 6 and 7 is in one of four classes. [models.md](models.md) has the rest of the
language, and where Dynare 5 differs.

| class | what Lastro does |
| --- | --- |
| done | carries it out |
| steers | nothing: it only steers Dynare's own algorithms or display |
| not done | leaves it out, with a notice that names it; the posterior does not depend on it |
| refused | stops with the file and line, since leaving it out would change the result |

An option that is not on this page is refused. The options of a statement that is not done share its class, but for those
that *stay in force*: as in Dynare, a later ` + "`estimation`" + ` takes them over.
`

func page() string {
	names := [classes]string{"done", "steers", "not done", "refused"}
	code := func(words string) string { return "`" + strings.Join(strings.Fields(words), " ") + "`" }
	var out strings.Builder
	out.WriteString(preface)
	for class, name := range names {
		fmt.Fprintf(&out, "\n## %s\n\n| statements | options and notes |\n| --- | --- |\n", strings.ToUpper(name[:1])+name[1:])
		var plain string
		for _, e := range Table {
			var parts []string
			for k, options := range e.Options {
				if options != "" {
					parts = append(parts, "**"+names[k]+"** "+code(options))
				}
			}
			if e.Sticky != "" && e.Names != "estimation" {
				parts = append(parts, "**stay in force** "+code(e.Sticky))
			}
			if e.Class == Refused && !e.Anywhere {
				parts = append(parts, "after `estimation`, only a notice")
			}
			if e.Note != "" {
				parts = append(parts, e.Note)
			}
			if e.Class == Class(class) && parts == nil {
				plain += " " + e.Names
			} else if e.Class == Class(class) {
				fmt.Fprintf(&out, "| %s | %s |\n", code(e.Names), strings.Join(parts, "<br>"))
			}
		}
		fmt.Fprintf(&out, "| %s | |\n", code(plain))
	}
	fmt.Fprintf(&out, "\n## Fields of options_\n\n`options_.NAME = value;` counts as the option of that name, before `estimation`. These fields are refused:\n%s.\n"+
		"Any other gets a notice.\n", code(RefusedFields))
	return out.String()
}
