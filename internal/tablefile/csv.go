package tablefile

import (
	"bufio"
	"io"
	"strconv"
	"strings"
)

type csvWriter struct {
	Columns
	out  *bufio.Writer
	line []byte
}

func newCSV(w io.Writer, columns Columns) Writer {
	c := &csvWriter{Columns: columns, out: bufio.NewWriterSize(w, 1<<16)}
	_, _ = c.out.WriteString(strings.Join(c.header(), ",") + "\n") // The buffer keeps an error for the next write.
	return c
}

func (c *csvWriter) Write(r Row) error {
	line := c.line[:0]
	for _, n := range r.Counts {
		line = append(strconv.AppendInt(line, int64(n), 10), ',')
	}
	for _, label := range r.Labels {
		line = append(append(line, label...), ',')
	}
	for _, v := range r.Values {
		line = append(strconv.AppendFloat(line, v, 'g', -1, 64), ',')
	}
	if c.Units != "" {
		line = append(append(line, c.Units...), ',')
	}
	line[len(line)-1], c.line = '\n', line
	_, err := c.out.Write(line)
	return err
}

func (c *csvWriter) Close() error { return c.out.Flush() }
