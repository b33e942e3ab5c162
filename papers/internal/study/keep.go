package study

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"os"
	"path/filepath"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/pipeline"
)

const (
	keptDir = ".kept"
	// keptFormat is the version of the files there: a line that vouches for the rest, then a gob.
	keptFormat = 1
)

// Keep returns what compute gives, and saves it under a name that the paper uses once, so that an
// interrupted reproduction need not repeat it. The saved result serves only while the program, and all
// data that the paper has read up to this call, stay the same. Only exported fields are kept, and
// the first call returns no more than later ones.
func Keep[T any](s *Sheet, name string, compute func() (T, error)) (T, error) {
	var none T
	program, err := pipeline.ProgramHash()
	if err != nil {
		return none, err
	}
	inputs := fmt.Sprintf("%s %x %t %s ", program, s.read.Sum(nil), s.Quick, name)
	seal := func(body []byte) []byte {
		return fmt.Appendf(nil, "lastro reproduce %d %x", keptFormat, sha256.Sum256(append([]byte(inputs), body...)))
	}
	path := filepath.Join(s.dir, keptDir, fileName(name))
	saved, _ := os.ReadFile(path) // What cannot be read is done again.
	if line, body, _ := bytes.Cut(saved, []byte("\n")); bytes.Equal(line, seal(body)) {
		s.log.WithField("part", name).Info("taken from an earlier run")
		return decode[T](body)
	}

	result, err := compute()
	if err != nil {
		return none, err
	}
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(&result); err != nil {
		return none, fmt.Errorf("saving %s: %w", name, err)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return none, err
	}
	if err := atomicfile.WriteBytes(path, fmt.Appendf(nil, "%s\n%s", seal(body.Bytes()), body.Bytes())); err != nil {
		return none, err
	}
	return decode[T](body.Bytes())
}

func decode[T any](body []byte) (result T, err error) {
	err = gob.NewDecoder(bytes.NewReader(body)).Decode(&result)
	return result, err
}
