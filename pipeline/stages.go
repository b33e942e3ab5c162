package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/lastro/lastro/internal/checkpoint"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// work is a run in progress. All of its state is in the job's work folder:
//
//	plan.checkpoint      the manifest, as far as it is known before sampling
//	inputs/              model, observables and the other files that go into the run folder
//	mode.checkpoint, warmup.checkpoint, tuning.checkpoint, or smc.checkpoint
//	chain-N.checkpoint, chain-N.draws
//	clock.checkpoint     the sampling time of earlier processes
//	out/                 the run folder while it is being written
//
// Each stage is a function of the plan alone, and returns at once when its checkpoint is there.
// So a stage can run in any process, and a lost checkpoint costs time but changes no draw.
type work struct {
	*env
	manifest  runs.Manifest
	inputs    *runs.Run
	posterior *posterior.Posterior
	target    mcmc.Target
	store     checkpoint.Store
}

// identity stands for all that fixes a run's draws.
func identity(m *runs.Manifest) string {
	start := "cold"
	if m.WarmStart != nil {
		start = m.WarmStart.Hash
	}
	return hash(fmt.Append(nil, m.Hashes, m.Kernels, start))
}

// planStore holds the plan, which is read before anything but the program is known.
func (e *env) planStore() (checkpoint.Store, error) {
	program, err := programHash()
	return checkpoint.Store{Dir: e.folder.WorkDir(), Owner: program}, err
}

func (e *env) savedPlan() (*runs.Manifest, error) {
	store, err := e.planStore()
	if err != nil {
		return nil, err
	}
	content, err := store.Load("plan")
	if err != nil {
		return nil, err
	}
	var m runs.Manifest
	return &m, json.Unmarshal(content, &m)
}

// startWork lays out the work folder for in. It keeps the checkpoints of an interrupted run of the
// same inputs, and discards any others.
func (e *env) startWork(in *inputs, now time.Time) error {
	m, dir := &in.manifest, e.folder.WorkDir()
	old, err := e.savedPlan()
	if err == nil && identity(old) == identity(m) {
		m.RunID, m.Started = old.RunID, old.Started
		e.log.WithField("run_id", m.RunID).Info("resuming an interrupted run")
	} else {
		if err == nil {
			err = errors.New("its model, data, settings, processor or start were different")
		}
		if !errors.Is(err, fs.ErrNotExist) {
			e.log.WithError(err).Warn("discarding an interrupted run")
		}
		if err := e.folder.ClearWork(); err != nil {
			return err
		}
		m.RunID, m.Started = e.folder.NewRunID(now), now
	}
	if err := os.RemoveAll(filepath.Join(dir, "inputs")); err != nil {
		return err
	}
	if err := in.write(filepath.Join(dir, "inputs")); err != nil {
		return err
	}
	store, err := e.planStore()
	if err != nil {
		return err
	}
	plan, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return store.Save("plan", plan)
}

// openWork takes up the work that startWork laid out, in this process or another.
func (e *env) openWork() (*work, error) {
	m, err := e.savedPlan()
	if err != nil {
		return nil, err
	}
	dir := e.folder.WorkDir()
	w := &work{
		env: e, manifest: *m, inputs: &runs.Run{Dir: filepath.Join(dir, "inputs"), Manifest: *m},
		store: checkpoint.Store{Dir: dir, Owner: identity(m)},
	}
	if err := w.inputs.CheckInputs(); err != nil {
		return nil, err
	}
	p, err := w.inputs.Posterior()
	if err != nil {
		return nil, err
	}
	w.posterior, w.target = p, p.Target()
	return w, nil
}

// complete runs every stage that is not done yet, and publishes the run.
func (w *work) complete(ctx context.Context) (*Result, error) {
	if !w.folder.Has(w.manifest.RunID) { // It has when a process died while publishing.
		sampler := w.runChains
		if w.manifest.ModeOnly {
			sampler = w.runToMode
		} else if w.manifest.Settings.Sampler.Name == runs.SMC {
			sampler = w.runSMC
		}
		stop := w.startClock()
		s, err := w.watchingCode(ctx, sampler)
		w.manifest.SamplingSeconds = stop()
		if err != nil {
			return nil, err
		}
		err = w.writeRun(ctx, s)
		s.close()
		if err != nil {
			return nil, err
		}
	}
	return w.publish()
}

// restore passes the checkpoint name to use, and reports whether that went well. A checkpoint that
// cannot be used is only a warning, since its stage gives the same result again.
func (w *work) restore(name string, use func(state []byte) error) bool {
	state, err := w.store.Load(name)
	if err == nil {
		err = use(state)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		w.log.WithError(err).WithField("checkpoint", name).Warn("a checkpoint cannot be used: its stage starts again")
	}
	return err == nil
}

// interval is the time between checkpoints within a stage.
func (w *work) interval() time.Duration {
	return max(time.Duration(w.policy.CheckpointSeconds*float64(time.Second)), time.Millisecond)
}

// startClock times sampling across processes. stop returns the total in seconds.
func (w *work) startClock() (stop func() float64) {
	var earlier float64
	w.restore("clock", func(state []byte) error { return json.Unmarshal(state, &earlier) })
	began := time.Now()
	save := func() float64 {
		total := earlier + time.Since(began).Seconds()
		_ = w.store.Save("clock", fmt.Append(nil, total)) // The chains report a disk that fails.
		return total
	}
	ticks, done := time.Tick(max(w.interval(), time.Second)), make(chan struct{})
	go func() {
		for {
			select {
			case <-ticks:
				save()
			case <-done:
				return
			}
		}
	}()
	return func() float64 {
		done <- struct{}{}
		return save()
	}
}
