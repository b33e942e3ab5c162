package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/pipeline/internal/config"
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
	queued, err := j.layOut(ctx, e, c.Ends, batch.Steps[0].Command[0])
	switch {
	case err != nil:
		return err
	case !queued:
		_, err = fmt.Fprintf(out, "%s needs no sampling, so nothing was submitted. --force samples again.\n", j.Name())
		return err
	}
	ids, err := batch.Submit(ctx)
	for i, id := range ids {
		_, printErr := fmt.Fprintf(out, "%s\t%s\t%s\n", id, batch.JobName(), batch.Steps[i].Name)
		err = errors.Join(err, printErr)
	}
	if err != nil && e == j.env {
		return j.unsent(ctx, err)
	}
	return err
}

// layOut prepares the work and the program for the tasks. It gives up the lock before anything is
// queued, since under --wait sbatch returns only when a task, which needs that lock, has ended.
func (j *Job) layOut(ctx context.Context, e *env, ends data.Span, program string) (queued bool, err error) {
	lock, err := e.folder.Lock()
	if err != nil {
		return false, err
	}
	defer lock.Release()
	if e != j.env {
		queued, err = true, j.queueStudy(ctx, ends)
	} else {
		queued, err = j.queue(ctx)
	}
	if queued && err == nil {
		err = copyProgram(program)
	}
	return queued, err
}

// unsent records sbatch's failure, unless it waited for a last task that has recorded its own.
func (j *Job) unsent(ctx context.Context, err error) error {
	lock, lockErr := j.folder.Lock()
	if lockErr != nil {
		return err
	}
	defer lock.Release()
	switch status, _ := j.folder.Status(); {
	case j.aside:
	case status.State == jobfolder.Queued:
		return j.end(ctx, &status.Attempt, nil, err)
	case status.State == jobfolder.Held:
		return fmt.Errorf("%w%s", ErrHeld, strings.TrimPrefix(status.Message, ErrHeld.Error()))
	case status.State == jobfolder.NotConverged:
		return fmt.Errorf("%w%s", ErrNotConverged, strings.TrimPrefix(status.Message, ErrNotConverged.Error()))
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
	atMode, _ := stopsAtMode(j.settings, m)
	switch sampler := withDefaults(j.settings.Sampler, m); {
	case e != j.env:
		add(stageSample, c.Ends.Len(), c.CPUs)
		add(stageCollate, 0, c.CPUs)
	case atMode, sampler.Name == runs.SMC: // SMC's particles interact at every step.
		add(stageMerge, 0, c.CPUs)
	default:
		add(stagePrepare, 0, c.CPUs)
		add(stageChain, sampler.Chains, 1)
		add(stageMerge, 0, c.CPUs)
	}
	return b, nil
}

// queue lays out the work for tasks, unless an earlier run serves. The caller holds the lock.
func (j *Job) queue(ctx context.Context) (queued bool, err error) {
	j.guardFolder()
	attempt := j.begin(j.Name())
	earlier, err := j.plan(ctx, attempt)
	if earlier == nil && err == nil {
		err = j.savePolicy()
	}
	if earlier != nil || err != nil {
		return false, j.end(ctx, attempt, earlier, err)
	}
	attempt.State = jobfolder.Queued
	j.record(attempt)
	return true, nil
}

func (j *Job) queueStudy(ctx context.Context, ends data.Span) error {
	if err := j.planStudy(ctx, ends); err != nil {
		return err
	}
	for i := range ends.Len() {
		sample := j.until(ends.First.Add(i))
		lock, err := sample.folder.Lock()
		if err != nil {
			return err
		}
		_, err = sample.queue(ctx)
		lock.Release()
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			sample.log.WithError(err).Error("going on to the next sample")
		}
	}
	return nil
}

// taskPolicy is what tasks, which do not read pipeline.toml, must know beyond the plan.
type taskPolicy struct {
	config.Run
	Aside bool
}

func (e *env) savePolicy() error {
	store, err := e.planStore()
	policy := e.policy
	if err == nil && policy.Metrics != "" {
		policy.Metrics, err = filepath.Abs(policy.Metrics)
	}
	if err != nil {
		return err
	}
	content, err := json.Marshal(taskPolicy{policy, e.aside})
	if err != nil {
		return err
	}
	return store.Save("policy", content)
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
