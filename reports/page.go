package reports

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/parallel"
)

// A Page is one HTML file, without scripts or anything to fetch. All its strings are plain text.
type Page struct {
	Kind     string // such as "Estimation report"; it stands above the title, with Subject and Badge
	Subject  string
	Badge    string
	Title    string
	Facts    []Fact
	Findings []Finding // the first is the headline
	Sections []Section
	Footer   string
}

// A Fact is a short line under the title.
type Fact struct{ Label, Value string }

// A Finding is one entry of the verdict that opens a page.
type Finding struct {
	Level         Level
	Heading, Text string
	Items         []string
	Table         *Table // a small one; it gets no files
	Advice        string
	Links         []Link
}

// A Level sets a finding's sign and colour.
type Level string

// The levels, which are classes of page.css.
const (
	Good    Level = "good"
	Note    Level = "note"
	Warning Level = "warning"
	Bad     Level = "bad"
)

// A Link leads to a path relative to the page, written with slashes.
type Link struct{ Label, Path string }

// A Section has a heading, paragraphs, links and exhibits, in that order. One with only a heading is left out.
type Section struct {
	ID, Title string
	Text      []string
	Links     []Link
	Exhibits  []Exhibit
}

const (
	// maxPageSize keeps a page small enough to mail.
	maxPageSize = 4_900_000
	// stagingDir holds the files until all are written, so that a full disk tears none of an earlier page's.
	stagingDir = ".report.tmp"
)

// Write writes the page to a file, and its exhibits to tables/ and figures/ beside that. It creates the
// folders, and spares other files in them. The page comes last, so one that exists has its files.
func (p *Page) Write(ctx context.Context, file string) error {
	view := pageView{Page: p, Style: template.CSS(pageStyle)}
	for _, s := range p.Sections {
		if len(s.Text)+len(s.Links)+len(s.Exhibits) > 0 {
			view.Sections = append(view.Sections, sectionView{s, each(s.Exhibits, func(e Exhibit) *shown { return &shown{Exhibit: e} })})
		}
	}
	exhibits := view.exhibits()
	if err := checkNames(exhibits); err != nil {
		return err
	}
	dir := filepath.Dir(file)
	staging := filepath.Join(dir, stagingDir)
	if err := os.RemoveAll(staging); err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	if err := os.MkdirAll(staging, 0o755); err != nil {
		return err
	}
	if err := parallel.For(ctx, len(exhibits), func(i int) error { return exhibits[i].save(staging) }); err != nil {
		return err
	}
	html, err := view.render(maxPageSize)
	if err != nil {
		return err
	}
	if err := moveFiles(staging, dir); err != nil {
		return err
	}
	return atomicfile.WriteBytes(file, html)
}

// checkNames keeps one exhibit from overwriting another, or any file elsewhere.
func checkNames(exhibits []*shown) error {
	var taken []string
	for _, e := range exhibits {
		if e.Table == nil && e.Figure == nil {
			continue
		}
		if !filepath.IsLocal(e.Name) || filepath.Base(e.Name) != e.Name || slices.Contains(taken, e.Name) {
			return fmt.Errorf("%q cannot name an exhibit's files: it is taken, or is not a plain name", e.Name)
		}
		taken = append(taken, e.Name)
	}
	return nil
}

// moveFiles moves each file over its namesake.
func moveFiles(from, to string) error {
	return fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, name), 0o755)
		}
		return os.Rename(filepath.Join(from, name), filepath.Join(to, name))
	})
}

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
)

// A pageView is what page.html is filled with.
type pageView struct {
	*Page
	Sections []sectionView
	Style    template.CSS
}

type sectionView struct {
	Section
	Shown []*shown
}

func (p pageView) exhibits() []*shown {
	return slices.Concat(each(p.Sections, func(s sectionView) []*shown { return s.Shown })...)
}

// render leaves the largest exhibits to their own files until the page is within limit bytes.
func (p pageView) render(limit int) ([]byte, error) {
	t, err := template.New("page").Funcs(template.FuncMap{"table": tableHTML}).Parse(pageSource)
	if err != nil {
		return nil, err
	}
	exhibits := p.exhibits()
	slices.SortStableFunc(exhibits, func(a, b *shown) int { return len(b.Body) - len(a.Body) })
	for {
		var b bytes.Buffer
		if err := t.Execute(&b, p); err != nil || b.Len() <= limit || len(exhibits) == 0 {
			return b.Bytes(), err
		}
		for excess := b.Len() - limit; excess > 0 && len(exhibits) > 0; exhibits = exhibits[1:] {
			excess -= len(exhibits[0].Body)
			exhibits[0].Body = ""
		}
	}
}
