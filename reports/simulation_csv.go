package reports

import (
	"bufio"
	"io"
	"strconv"
	"strings"
)

type csvWriter struct {
	pathLayout
	out    *bufio.Writer
	line   []byte
	values []float64
}

func newCSVWriter(w io.Writer, l pathLayout) writer {
	c := &csvWriter{pathLayout: l, out: bufio.NewWriterSize(w, 1<<16)}
	// Names are identifiers, so none needs quoting. The buffer keeps an error for the next write.
	_, _ = c.out.WriteString(strings.Join(l.header(), ",") + "\n")
	return c
}

func (c *csvWriter) write(r pathRecord) error {
	for t := range r.periods() {
		line := c.line[:0]
		for _, n := range r.counters(t) {
			line = append(strconv.AppendInt(line, int64(n), 10), ',')
		}
		if c.dated() {
			line = append(append(line, c.date(t)...), ',')
		}
		c.values = r.appendValues(c.values[:0], t)
		for _, v := range c.values {
			line = append(strconv.AppendFloat(line, v, 'g', -1, 64), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := c.out.Write(line); err != nil {
			return err
		}
		c.line = line
	}
	return nil
}

func (c *csvWriter) close() error { return c.out.Flush() }
