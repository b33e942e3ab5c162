package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro"
	"github.com/lastro/lastro/internal/badinput"
)

func newInitCommand(*app) *cobra.Command {
	var minimal bool
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write pipeline.toml and models/ for you to edit",
		Long: `Write the built-in pipeline.toml and models/ into DIR, or the working folder.
No file is ever overwritten: if one is there with other content, nothing is written.`,
		Example: `  estimate init my_project
  estimate init --minimal first`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			project := lastro.Builtin()
			if minimal {
				project = lastro.Minimal()
			}
			return writeProject(cmd.OutOrStdout(), project, append(args, ".")[0])
		},
	}
	cmd.Flags().BoolVar(&minimal, "minimal", false, "write the tutorial's project instead: a three-equation model, simulated data and one job")
	return cmd
}

// writeProject checks every path before it writes to any.
func writeProject(stdout io.Writer, project fs.FS, dir string) error {
	type file struct {
		path    string
		content []byte
	}
	var absent []file
	var taken []string
	err := fs.WalkDir(project, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		path := filepath.Join(dir, filepath.FromSlash(name))
		content, err := fs.ReadFile(project, name)
		if _, statErr := os.Lstat(path); errors.Is(statErr, fs.ErrNotExist) {
			absent = append(absent, file{path, content})
		} else if statErr != nil {
			return badinput.Wrap(statErr)
		} else if present, _ := os.ReadFile(path); !bytes.Equal(present, content) {
			taken = append(taken, path)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case len(taken) > 0:
		return badinput.Errorf("nothing was written, because this would overwrite %s", strings.Join(taken, ", "))
	case len(absent) == 0:
		return badinput.Errorf("nothing was written: pipeline.toml and the models already exist in %s", dir)
	}
	for _, f := range absent {
		if err := createFile(f.path, f.content); err != nil {
			return err
		}
		fmt.Fprintln(stdout, f.path)
	}
	return nil
}

func createFile(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, f.Close()); err != nil {
		_ = os.Remove(path) // Half a file would block the next try.
	}
	return err
}
