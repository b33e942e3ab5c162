package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/pipeline/internal/slurm"
	"github.com/lastro/lastro/runs"
)

// slurmDir, in a job's folder, holds the tasks' logs and the copy of the program that they run.
const slurmDir = "slurm"

// Cluster says how a job goes to Slurm.
type Cluster struct {
	// Ends, unless zero, makes the job a study as in [Job.RunEnds], with a task for each sample.
	Ends data.Span
	// CPUs is the number of cores for each task that can use several: all but a single chain's.
	CPUs int
	// Sbatch holds more arguments for every call of sbatch.
	Sbatch []string
	// DryRun prints the scripts, and does nothing else.
	DryRun bool
}

// Submit builds the job's observables here, and queues the rest on Slurm. The draws are those of
// [Job.Run]. The tasks run this executable as `task ARGS...`, which must call [RunTask].
func (j *Job) Submit(ctx context.Context, c Cluster, out io.Writer) error {
	e := j.env
	if !c.Ends.First.IsZero() {
		e = j.study()
	}
	batch, err := j.batch(e, c)
	if err != nil {
		return err
	}
	if c.DryRun {
		return batch.Print(out)
	}
	if err := batch.Check(); err != nil {
		return err
	}
	// The lock lasts until all steps are queued. One that starts early waits for it.
	lock, err := e.folder.Lock()
	if err != nil {
		return err
	}
	defer lock.Release()
	send := func() error { return send(ctx, batch, out) }
	if e != j.env {
		return j.queueStudy(ctx, c.Ends, send)
	}
	queued, err := j.queue(ctx, send)
	if err == nil && !queued {
		_, err = fmt.Fprintf(out, "%s is unchanged since its latest run, so nothing was submitted. --force samples again.\n", j.Name())
	}
	return err
}

func (j *Job) batch(e *env, c Cluster) (slurm.Batch, error) {
	dir, err := filepath.Abs(e.folder.Dir)
	if err != nil {
		return slurm.Batch{}, err
	}
	if j.repeats != nil {
		return slurm.Batch{}, badinput.Errorf("submit takes a job or a model file; `estimate run` repeats a run's folder")
	}
	m, err := j.Model()
	if err != nil {
		return slurm.Batch{}, err
	}
	b := slurm.Batch{Name: "lastro-" + j.Name(), Options: c.Sbatch, Dir: filepath.Join(dir, slurmDir)}
	add := func(stage string, tasks, cpus int) {
		command := []string{filepath.Join(b.Dir, "estimate"), "task", stage, dir}
		b.Steps = append(b.Steps, slurm.Step{Name: stage, Tasks: tasks, CPUs: cpus, Command: command})
	}
	switch sampler := withDefaults(j.settings.Sampler, m); {
	case e != j.env:
		add(stageSample, c.Ends.Len(), c.CPUs)
		add(stageCollate, 0, c.CPUs)
	case sampler.Name == runs.SMC: // Its particles interact at every step.
		add(stageMerge, 0, c.CPUs)
	default:
		add(stagePrepare, 0, c.CPUs)
		add(stageChain, sampler.Chains, 1)
		add(stageMerge, 0, c.CPUs)
	}
	return b, nil
}

// queue lays out the work for tasks and calls send, unless nothing has changed. The caller holds the lock.
func (j *Job) queue(ctx context.Context, send func() error) (queued bool, err error) {
	attempt := j.begin(j.Name())
	unchanged, err := j.plan(ctx, attempt)
	if unchanged == nil && err == nil {
		if err = j.savePolicy(); err == nil {
			err = send()
		}
	}
	if unchanged != nil || err != nil {
		return false, j.end(ctx, attempt, unchanged, err)
	}
	attempt.State = jobfolder.Queued
	j.record(attempt)
	return true, nil
}

func (j *Job) queueStudy(ctx context.Context, ends data.Span, send func() error) error {
	if err := j.planStudy(ctx, ends); err != nil {
		return err
	}
	for i := range ends.Len() {
		sample := j.until(ends.First.Add(i))
		lock, err := sample.folder.Lock()
		if err != nil {
			return err
		}
		_, err = sample.queue(ctx, func() error { return nil })
		lock.Release()
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			sample.log.WithError(err).Error("going on to the next sample")
		}
	}
	return send()
}

// savePolicy hands the [run] settings to tasks, which do not read pipeline.toml.
func (e *env) savePolicy() error {
	store, err := e.planStore()
	policy := e.policy
	if err == nil && policy.Metrics != "" {
		policy.Metrics, err = filepath.Abs(policy.Metrics)
	}
	if err != nil {
		return err
	}
	content, err := json.Marshal(policy)
	if err != nil {
		return err
	}
	return store.Save("policy", content)
}

func send(ctx context.Context, b slurm.Batch, out io.Writer) error {
	if err := copyProgram(b.Steps[0].Command[0]); err != nil {
		return err
	}
	ids, err := b.Submit(ctx)
	for i, id := range ids {
		_, printErr := fmt.Fprintf(out, "%s\t%s\t%s\n", id, b.JobName(), b.Steps[i].Name)
		err = errors.Join(err, printErr)
	}
	return err
}

// copyProgram puts the executable where every node sees it, and where no upgrade changes it while
// tasks wait.
func copyProgram(to string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	content, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	// Replacing a file that another node is running would break that task on NFS.
	if old, _ := os.ReadFile(to); hash(old) != hash(content) {
		if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
			return err
		}
		if err := atomicfile.WriteBytes(to, content); err != nil {
			return err
		}
	}
	return os.Chmod(to, 0o755)
}
