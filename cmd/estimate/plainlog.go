package main

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/sirupsen/logrus"
)

// plainLog is the log for a person at a terminal: "job: message (key value, ...)", with no time or level.
type plainLog struct{}

// Format implements logrus.Formatter.
func (plainLog) Format(e *logrus.Entry) ([]byte, error) {
	var line []byte
	if job, ok := e.Data["job"]; ok {
		line = fmt.Appendf(line, "%v: ", job)
	}
	if e.Level <= logrus.WarnLevel {
		line = fmt.Appendf(line, "%v: ", e.Level)
	}
	var details []string
	for _, key := range slices.Sorted(maps.Keys(e.Data)) {
		if key != "job" {
			details = append(details, fmt.Sprintf("%s %v", strings.ReplaceAll(key, "_", " "), e.Data[key]))
		}
	}
	line = append(line, e.Message...)
	if details != nil {
		line = fmt.Appendf(line, " (%s)", strings.Join(details, ", "))
	}
	// A file's text must not steer the terminal.
	line = bytes.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, line)
	return append(line, '\n'), nil
}
