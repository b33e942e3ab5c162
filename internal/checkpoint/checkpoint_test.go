package checkpoint

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"testing"
)

func TestOnlyWholeAndOwnFilesLoad(t *testing.T) {
	s := Store{Dir: t.TempDir(), Owner: "abc"}
	if _, err := s.Load("a"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("before Save: %v", err)
	}
	if err := s.Save("a", []byte("state\n")); err != nil {
		t.Fatal(err)
	}
	if got, err := s.Load("a"); err != nil || string(got) != "state\n" {
		t.Fatalf("got %q, %v", got, err)
	}
	if _, err := (Store{Dir: s.Dir, Owner: "ab"}).Load("a"); !errors.Is(err, ErrUnusable) {
		t.Errorf("another owner: %v", err)
	}
	whole, err := os.ReadFile(s.Path("a"))
	if err != nil {
		t.Fatal(err)
	}
	refused := func(what, name string, content []byte) {
		t.Helper()
		if err := os.WriteFile(s.Path(name), content, 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := s.Load(name); !errors.Is(err, ErrUnusable) {
			t.Errorf("%s: %v", what, err)
		}
	}
	refused("under another name", "b", whole)
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 1
		refused("a flipped bit", "a", flipped)
		refused("cut short", "a", whole[:i])
	}
}
