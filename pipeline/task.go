package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/filelock"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
)

// The stages of a submitted job, and of a submitted study.
const (
	stagePrepare = "prepare"
	stageChain   = "chain"
	stageMerge   = "merge"
	stageSample  = "sample"
	stageCollate = "collate"
)

// RunTask does one task that [Job.Submit] queued. Its arguments are private to the two.
//
// A task takes up whatever work it finds in the folder, so it may be repeated, and the last task
// makes up for any that failed.
func RunTask(ctx context.Context, args []string, log logrus.FieldLogger, out io.Writer) error {
	var stage, dir string
	var number int
	if len(args) >= 2 {
		stage, dir = args[0], args[1]
		number, _ = strconv.Atoi(args[len(args)-1])
	}
	e := &env{folder: jobfolder.Folder{Dir: dir}, log: log.WithField("task", stage), progress: new(meter)}
	switch {
	case stage == stagePrepare:
		return e.locked(ctx, e.lockJob, func() error { return e.prepareTask(ctx) })
	case stage == stageChain && number > 0:
		lock := func() (func(), error) { return e.folder.LockChain(number) }
		return e.locked(ctx, lock, func() error { return e.chainTask(ctx, number-1) })
	case stage == stageMerge:
		return e.locked(ctx, e.lockJob, func() error { return e.mergeTask(ctx) })
	case stage == stageSample && number > 0:
		ends, err := e.studyEnds()
		if err != nil || number > ends.Len() {
			return err
		}
		e = e.sample(ends.First.Add(number - 1))
		return e.locked(ctx, e.lockJob, func() error { return e.mergeTask(ctx) })
	case stage == stageCollate:
		return e.locked(ctx, e.lockJob, func() error { return e.collate(ctx, out) })
	}
	return badinput.Errorf("%q is not a task; `estimate submit` writes them", args)
}

func (e *env) lockJob() (release func(), err error) {
	lock, err := e.folder.Lock()
	if err != nil {
		return nil, err
	}
	return lock.Release, nil
}

var errNoWork = errors.New("no work is planned")

// locked waits for a lock, as when a requeued task's old process is still ending, and then does the task.
func (e *env) locked(ctx context.Context, lock func() (func(), error), task func() error) error {
	release, err := lock()
	for errors.Is(err, filelock.ErrHeld) {
		select {
		case <-ctx.Done():
			return fmt.Errorf("interrupted while waiting: %w", err)
		case <-time.After(200 * time.Millisecond):
			release, err = lock()
		}
	}
	if err == nil {
		defer release()
		if err = task(); !errors.Is(err, errNoWork) {
			return err
		}
	} else if !errors.Is(err, fs.ErrNotExist) { // A chain's lock is in the work folder.
		return err
	}
	e.log.Info("nothing to do: the run has been finished by another process, or was never planned")
	return nil
}

// submitted opens the work that Submit laid out.
func (e *env) submitted() (*work, error) {
	store, err := e.planStore()
	if err != nil {
		return nil, err
	}
	policy, err := store.Load("policy")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errNoWork
	} else if err != nil {
		return nil, err
	}
	var p taskPolicy
	if err := json.Unmarshal(policy, &p); err != nil {
		return nil, err
	}
	e.policy, e.aside = p.Run, p.Aside
	return e.openWork()
}

func (e *env) prepareTask(ctx context.Context) error {
	w, err := e.submitted()
	if err != nil {
		return err
	}
	stop := w.startClock()
	defer stop()
	_, _, err = w.prepare(ctx)
	return err
}

// chainTask runs one chain for the first round. Any further rounds need all the chains' verdict,
// and fall to the merge.
func (e *env) chainTask(ctx context.Context, index int) error {
	w, err := e.submitted()
	if err != nil {
		return err
	}
	tuning := new(mcmc.Tuning)
	if !w.restore("tuning", tuning.UnmarshalBinary) {
		return errors.New("the warm-up has not finished, so this chain is left to the merge")
	}
	if index == 0 { // The chains run side by side, so one's time stands for all.
		stop := w.startClock()
		defer stop()
	}
	c, err := w.openChain(tuning, 0, index)
	if err != nil {
		return err
	}
	defer c.draws.Close()
	length := tuning.Length(0, mcmc.Verdict{})
	w.log.WithFields(logrus.Fields{"chain": index + 1, "from": c.draws.Len(), "to": length}).Info("sampling")
	return c.extend(ctx, length)
}

func (e *env) mergeTask(ctx context.Context) error {
	w, err := e.submitted()
	if errors.Is(err, errNoWork) {
		return err
	}
	status, _ := e.folder.Status() // Submit's attempt goes on, if its record is still there.
	attempt := &status.Attempt
	attempt.State, attempt.Message, attempt.Finished = jobfolder.Running, "", time.Time{}
	var result *Result
	if err == nil {
		attempt.Job, attempt.RunID = w.manifest.Job, w.manifest.RunID
		e.record(attempt)
		result, err = w.complete(ctx)
	}
	return e.end(ctx, attempt, result, err)
}
