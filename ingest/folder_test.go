package ingest_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/lastro/lastro/ingest"
)

func TestFolderIgnoresLetterCase(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "BCB"), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "BCB", "1.CSV"), []byte("date,x\n2020Q1,1\n2020Q2,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, _ := build(t, recipe("x", "x"), ingest.Folder(dir)); got != "date,y1 2020Q1,1 2020Q2,2" {
		t.Errorf("got %s", got)
	}
}
