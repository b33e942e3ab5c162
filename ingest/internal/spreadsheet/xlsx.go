package spreadsheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
)

// xlsx is an Office Open XML workbook (ECMA-376).
type xlsx struct {
	parts  map[string]*zip.File
	shared []string
	styles styles
}

func openXLSX(content []byte) ([]Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	x := &xlsx{parts: map[string]*zip.File{}}
	var unpacked uint64
	for _, f := range archive.File {
		// archive/zip refuses a part that runs past its declared size, so this sum is a true bound.
		if unpacked += min(f.UncompressedSize64, maxUnpacked+1); unpacked > maxUnpacked {
			return nil, errUnpacked
		}
		x.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	switch {
	case x.parts["xl/workbook.xml"] != nil:
		return x.sheets()
	case x.parts["content.xml"] != nil, x.parts["xl/workbook.bin"] != nil:
		return nil, errors.New("it is an .ods or .xlsb workbook; save it as .xlsx or .csv")
	}
	return nil, errors.New("it is a zip archive, not a workbook; unpack it first")
}

// part returns the tags of a part, and none if it is absent.
func (x *xlsx) part(name string) (markup, error) {
	f := x.parts[strings.ToLower(name)]
	if f == nil {
		return markup{}, nil
	}
	var text strings.Builder
	r, err := f.Open()
	if err == nil {
		text.Grow(int(f.UncompressedSize64))
		_, err = io.Copy(&text, r)
	}
	if err != nil {
		return markup{}, fmt.Errorf("the workbook is damaged: %s: %w", name, err)
	}
	return markup{rest: text.String()}, nil
}

func (x *xlsx) sheets() ([]Sheet, error) {
	var parts [4]markup
	for i, name := range []string{"workbook.xml", "_rels/workbook.xml.rels", "styles.xml", "sharedStrings.xml"} {
		var err error
		if parts[i], err = x.part("xl/" + name); err != nil {
			return nil, err
		}
	}
	targets := readTargets(parts[1])
	x.readStyles(parts[2])
	for m := parts[3]; m.next() && len(x.shared) < maxCells; {
		if m.name == "si" {
			x.shared = append(x.shared, richText(&m, "/si"))
		}
	}
	var sheets []Sheet
	for m := parts[0]; m.next() && len(sheets) < maxSheets; {
		if system := m.attribute("date1904"); m.name == "workbookPr" && (system == "1" || system == "true") {
			x.styles.from1904 = true
		}
		if target := targets[m.attribute("id")]; m.name == "sheet" && target != "" {
			delete(targets, m.attribute("id"))
			hidden := strings.HasSuffix(m.attribute("state"), "idden")
			sheets = append(sheets, Sheet{m.attribute("name"), hidden, func() (*Grid, error) { return x.readSheet(target) }})
		}
	}
	if sheets == nil {
		return nil, errors.New("the workbook has no sheets")
	}
	return sheets, nil
}

// readTargets maps each relationship's id to its part, using no part twice.
func readTargets(m markup) map[string]string {
	targets, used := map[string]string{}, map[string]bool{}
	for m.next() {
		target, absolute := strings.CutPrefix(strings.ToLower(m.attribute("Target")), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		if m.name == "Relationship" && !used[target] {
			targets[m.attribute("Id")], used[target] = target, true
		}
	}
	return targets
}

func (x *xlsx) readStyles(m markup) {
	section := ""
	for m.next() {
		switch m.name {
		case "numFmts", "cellXfs", "cellStyleXfs", "dxfs":
			section = m.name
		case "numFmt":
			if section == "numFmts" {
				x.styles.define(m.integer("numFmtId"), m.attribute("formatCode"))
			}
		case "xf":
			if section == "cellXfs" {
				x.styles.formats = append(x.styles.formats, m.integer("numFmtId"))
			}
		}
	}
}

// richText joins the runs of a string, up to the closing tag, leaving out phonetic guides.
func richText(m *markup, closing string) string {
	if m.empty {
		return ""
	}
	var text strings.Builder
	for phonetic := false; m.next() && m.name != closing; {
		phonetic = phonetic || m.name == "rPh"
		if m.name == "t" && !m.empty && !phonetic {
			text.WriteString(m.text())
		}
	}
	return text.String()
}

func (x *xlsx) readSheet(name string) (*Grid, error) {
	m, err := x.part(name)
	if err != nil {
		return nil, err
	}
	var b builder
	for row, column := -1, -1; b.err == nil && m.next(); {
		switch m.name {
		case "row":
			row, column = max(row+1, m.integer("r")-1), -1
		case "c":
			column++
			if r, c, ok := ParseReference(m.attribute("r")); ok && r >= 0 && c >= 0 {
				row, column = r, c
			}
			if !m.empty {
				b.put(row, column, x.readCell(&m))
			}
		}
	}
	return b.finish(Workbook)
}

func (x *xlsx) readCell(m *markup) Cell {
	kind, style := m.attribute("t"), m.integer("s")
	value, formula := "", false
	for m.next() && m.name != "/c" {
		switch {
		case m.name == "f":
			formula = true
		case m.name == "is":
			value = richText(m, "/is")
		case m.name == "v" && !m.empty:
			value = m.text()
		}
	}
	if formula && value == "" && kind != "str" {
		return Cell{Text: "#formula with no saved result"}
	}
	switch kind {
	case "s":
		if i, err := strconv.Atoi(value); err == nil && i >= 0 && i < len(x.shared) {
			return Cell{Text: x.shared[i]}
		}
		return Cell{Text: "#damaged text"}
	case "b":
		return booleanCell(value != "0")
	case "", "n":
		if v, err := strconv.ParseFloat(value, 64); err == nil {
			return x.styles.cell(v, style)
		}
	}
	return Cell{Text: value}
}

func booleanCell(b bool) Cell { return Cell{Text: strings.ToUpper(strconv.FormatBool(b))} }
