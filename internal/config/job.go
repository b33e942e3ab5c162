package config

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
)

// Job is a table [jobs.NAME]. Its paths are as written: File.Folder resolves them.
type Job struct {
	Name      string `toml:"-" json:"name"`
	Title     string `toml:"title" json:"title,omitempty"`
	Model     string `toml:"model" json:"model"`
	Published string `toml:"published" json:"published,omitempty"`

	// Data is a file of ready observables, in place of the formulas.
	Data string `toml:"data" json:"data,omitempty"`
	ingest.Reading

	Start   data.Period `toml:"start" json:"start,omitzero"`
	End     End         `toml:"end" json:"end,omitzero"`
	Demean  bool        `toml:"demean" json:"demean"`
	Missing []data.Span `toml:"missing" json:"missing,omitempty"`

	Define      []ingest.Formula `toml:"-" json:"define,omitempty"`
	Observables []ingest.Formula `toml:"-" json:"observables,omitempty"`
	Priors      []Prior          `toml:"-" json:"priors,omitempty"`

	Sampler Sampler `toml:"sampler" json:"sampler"`
	Report  Report  `toml:"report" json:"report"`
}

// End is the last period of a sample. The zero End, written "latest", follows the data.
type End struct{ data.Period }

// UnmarshalText reads a period or "latest".
func (e *End) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), "latest") {
		*e = End{}
		return nil
	}
	return e.Period.UnmarshalText(text)
}

// Files lists the files, besides model and data, that a job's results draw on.
func (j Job) Files() []string {
	if j.Published == "" {
		return j.Report.Files()
	}
	return append([]string{j.Published}, j.Report.Files()...)
}

// A job's name is also a folder's.
var jobName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.-]{0,99}$`)

func (j Job) validate() error {
	switch {
	case !jobName.MatchString(j.Name) || strings.HasSuffix(j.Name, ".mod"):
		return errors.New(`a job's name is made of letters, digits, "_", "-" and ".", and does not end in ".mod"`)
	case j.Model == "":
		return errors.New(`the job names no model: add model = "FILE.mod"`)
	case !j.Start.IsZero() && !j.End.IsZero() && j.Start.Frequency() != j.End.Frequency():
		return at("end", fmt.Errorf("%v is %v, but the start %v is %v", j.End, j.End.Frequency(), j.Start, j.Start.Frequency()))
	case !j.Start.IsZero() && !j.End.IsZero() && j.Start.Compare(j.End.Period) > 0:
		return at("end", fmt.Errorf("%v comes before the start, %v", j.End, j.Start))
	}
	if err := j.Reading.Validate(); err != nil {
		return err
	}
	for _, span := range j.Missing {
		if span.First.IsZero() {
			return at("missing", errors.New(`an entry is empty: write a period, or a span such as "2020Q2:2020Q4"`))
		}
	}
	for _, p := range j.Priors {
		if _, err := p.Distribution(); err != nil {
			return at("priors", at(p.Parameter, err))
		}
	}
	if err := j.Sampler.Validate(); err != nil {
		return at("sampler", err)
	}
	return at("report", j.Report.Validate())
}
