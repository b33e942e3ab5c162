package spreadsheet

import (
	"bytes"
	"errors"
	"strings"

	"github.com/lastro/lastro/internal/textfile"
)

// Sheet is a grid that is not yet read. Only a workbook's sheets and a web page's tables have names.
type Sheet struct {
	Name   string
	Hidden bool
	Read   func() (*Grid, error)
}

// Open lists the sheets of a file. The content tells the format, since downloads are often misnamed.
func Open(content []byte) ([]Sheet, error) {
	sheets, err := open(content)
	for i, s := range sheets {
		sheets[i].Read = func() (*Grid, error) { return splitOneColumn(s.Read()) }
	}
	return sheets, err
}

func open(content []byte) ([]Sheet, error) {
	starts := func(magic string) bool { return bytes.HasPrefix(content, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"):
		return openXLSX(content)
	case starts(compoundMagic):
		return openXLS(content)
	case starts("PAR1"):
		return single(readParquet(content))
	case starts("ARROW1"):
		return single(readArrowFile(content))
	case starts("\xff\xff\xff\xff"):
		return single(readArrowStream(content))
	case starts("\x1f\x8b"):
		return nil, errors.New("it is compressed with gzip; unpack it first")
	case starts("%PDF"):
		return nil, errors.New("it is a PDF, not a table")
	}
	return openText(textfile.Decode(content))
}

func openText(text string) ([]Sheet, error) {
	text = withoutFence(text)
	body := strings.TrimSpace(text)
	switch {
	case body == "":
		return nil, errors.New("the file is empty")
	case strings.ContainsRune(strings.TrimRight(body[:min(len(body), 4096)], "\x00"), 0):
		return nil, errors.New("it is neither text nor a workbook, Parquet or Arrow file")
	case strings.HasPrefix(body, "version https://git-lfs"):
		return nil, errors.New("it is a Git LFS pointer, not the data; run git lfs pull")
	case looksLikeJSON(body):
		return single(readJSON(text))
	case looksLikeMarkup(body):
		return openHTML(body)
	}
	return single(readDelimited(text))
}

func single(g *Grid, err error) ([]Sheet, error) {
	if err != nil {
		return nil, err
	}
	return []Sheet{{Read: func() (*Grid, error) { return g, nil }}}, nil
}

// withoutFence drops the Markdown fence that comes along with copied text. Lines keep their numbers.
func withoutFence(text string) string {
	if !strings.HasPrefix(text, "```") || !strings.Contains(text, "\n") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text[strings.IndexByte(text, '\n'):], " \n"), "```")
}
