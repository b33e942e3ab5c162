//go:build unix

package ingest_test

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/lastro/lastro/ingest"
)

func TestOnlyTheUserMayNameAPipe(t *testing.T) {
	t.Chdir(t.TempDir())
	pipe := filepath.Join("bcb", "1.csv")
	if err := errors.Join(os.Mkdir("bcb", 0o700), syscall.Mkfifo(pipe, 0o600), os.WriteFile("d.m", []byte("y = csvread('bcb/1.csv');"), 0o600)); err != nil {
		t.Fatal(err)
	}
	_, err := ingest.ReadDataFile(filepath.Join("bcb", "1"), nil, ingest.Reading{})
	wantError(t, err, true, "1.csv: not a regular file")
	_, err = ingest.ReadTable("d.m", nil, ingest.Reading{})
	wantError(t, err, true, "not a regular file")
	wantRefusal(t, recipe("x", "x"), ingest.Folder("."), "not a regular file")

	written := make(chan error, 1)
	go func() { written <- os.WriteFile(pipe, []byte("y\n1.5\n2.5\n"), 0o600) }()
	if table, err := ingest.ReadTable(pipe, nil, ingest.Reading{}); err != nil || table.Len() != 2 || <-written != nil {
		t.Errorf("a pipe given in person gave %v", err)
	}
}
