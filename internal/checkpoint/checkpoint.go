// Package checkpoint keeps state between processes, in files that are used whole or not at all.
//
// A file is a header line, "lastro checkpoint <version> <owner> <name>", the state, and the SHA-256
// of both. The owner stands for everything that the state depends on.
package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/lastro/lastro/internal/atomicfile"
)

// Version is the format that Save writes and Load reads.
const Version = 1

// ErrUnusable is wrapped by Load's error for a file that is damaged, or is not this Store's.
var ErrUnusable = errors.New("unusable checkpoint")

// Store is the checkpoints of one computation.
type Store struct {
	Dir   string
	Owner string
}

// Path returns the file of the checkpoint name.
func (s Store) Path(name string) string { return filepath.Join(s.Dir, name+".checkpoint") }

func (s Store) header(name string) []byte {
	return fmt.Appendf(nil, "lastro checkpoint %d %s %s\n", Version, s.Owner, name)
}

// Save replaces the checkpoint name, atomically and durably.
func (s Store) Save(name string, state []byte) error {
	content := append(s.header(name), state...)
	sum := sha256.Sum256(content)
	return atomicfile.WriteBytes(s.Path(name), append(content, sum[:]...))
}

// Load returns the state last saved as name. With none, its error wraps fs.ErrNotExist.
func (s Store) Load(name string) ([]byte, error) {
	path := s.Path(name)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	end := max(len(content)-sha256.Size, 0)
	if sum := sha256.Sum256(content[:end]); !bytes.Equal(sum[:], content[end:]) {
		return nil, fmt.Errorf("%w: %s is damaged", ErrUnusable, path)
	}
	state, ours := bytes.CutPrefix(content[:end], s.header(name))
	if !ours {
		return nil, fmt.Errorf("%w: %s is of another model, data, settings or program", ErrUnusable, path)
	}
	return state, nil
}
