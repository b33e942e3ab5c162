// Package slurm writes batch scripts, and queues them one after another with sbatch.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
)

// Step is one batch job, or one array of them. A step waits for the one before it to end, whether
// or not that succeeds.
type Step struct {
	Name    string
	Tasks   int // the size of the array; 0 for a single job
	CPUs    int
	Command []string // an array's tasks get their number, from 1, as a last argument
}

// Batch is a chain of steps under one job name.
type Batch struct {
	Name    string
	Steps   []Step
	Options []string // more arguments for every sbatch
	Dir     string   // where the steps run and write their logs; absolute
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._-]`)

// JobName returns the name that squeue shows and scancel takes.
func (b Batch) JobName() string { return unsafeInName.ReplaceAllString(b.Name, "_") }

func (b Batch) script(s Step) string {
	directives := []string{"job-name=" + b.JobName(), "ntasks=1", fmt.Sprint("cpus-per-task=", max(s.CPUs, 1)), "requeue", "open-mode=append"}
	command := quote(s.Command)
	if s.Tasks > 0 {
		directives = append(directives, fmt.Sprint("array=1-", s.Tasks))
		command += ` "$SLURM_ARRAY_TASK_ID"`
	}
	// With exec, the program gets Slurm's SIGTERM itself, and can save its state.
	return "#!/bin/sh\n#SBATCH --" + strings.Join(directives, "\n#SBATCH --") + "\nexec " + command + "\n"
}

// arguments returns a step's arguments for sbatch. Paths go here and not in directives, which have
// quoting rules of their own.
func (b Batch) arguments(s Step, after string) []string {
	log := s.Name + "-%j.log"
	if s.Tasks > 0 {
		log = s.Name + "-%A-%a.log"
	}
	args := append(slices.Clone(b.Options), "--parsable", "--chdir="+b.Dir, "--output="+strings.ReplaceAll(b.Dir, "%", "%%")+"/"+log)
	if after != "" {
		args = append(args, "--dependency=afterany:"+after)
	}
	return args
}

func quote(words []string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		quoted[i] = "'" + strings.ReplaceAll(w, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}

// Print writes the scripts that Submit would queue.
func (b Batch) Print(w io.Writer) error {
	var text strings.Builder
	after := ""
	for _, s := range b.Steps {
		command := strings.ReplaceAll(quote(b.arguments(s, after)), "\n", "\n# ")
		fmt.Fprintf(&text, "# %s: sbatch %s\n%s\n", s.Name, command, b.script(s))
		after = "<" + s.Name + ">"
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// Check says why Submit is bound to fail, if it is.
func (b Batch) Check() error {
	if strings.Contains(b.Dir, `\`) {
		return badinput.Errorf("%s has a backslash, and Slurm cannot write logs under such a path: choose another --out", b.Dir)
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH: submit from a Slurm login node, or use `estimate run`")
	}
	return nil
}

// Submit queues the steps and returns their job ids. If one is refused, it cancels those before.
// Under --wait, the error is also that of a last step that ran and failed.
func (b Batch) Submit(ctx context.Context) ([]string, error) {
	var ids []string
	after := ""
	var failed error
	for _, s := range b.Steps {
		id, err := sbatch(ctx, b.arguments(s, after), b.script(s))
		if failed = nil; id != "" && err != nil {
			failed = fmt.Errorf("the step %s failed, and its log is in %s: %w", s.Name, b.Dir, err)
		} else if err != nil {
			if ids != nil {
				err = errors.Join(err, exec.CommandContext(context.WithoutCancel(ctx), "scancel", ids...).Run())
			}
			return nil, fmt.Errorf("sbatch did not take the step %s: %w", s.Name, err)
		}
		ids, after = append(ids, id), id
	}
	return ids, failed
}

// jobID matches --parsable's line, which may add a cluster's name. Site plugins print other lines.
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func sbatch(ctx context.Context, args []string, script string) (string, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(script), &complaint
	// Slurm keeps a job's environment on disk, and the steps download nothing.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(entry), "=")
		return name == "FRED_API_KEY" || strings.HasSuffix(name, "_PROXY")
	})
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%w: %s", err, bytes.TrimSpace(complaint.Bytes()))
	}
	match := jobID.FindSubmatch(out)
	if match == nil {
		return "", cmp.Or(err, fmt.Errorf("no job id in its reply %q", out))
	}
	return string(match[1]), err
}
