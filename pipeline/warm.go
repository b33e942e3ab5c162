package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// warmDraws is enough to place the first proposal, and small enough to keep with every run.
const warmDraws = 1000

// longestStreak is the number of warm starts after which a job searches for peaks again.
const longestStreak = 4

// startFrom gives the run a warm start from a subsample of last's draws, unless the user has changed
// what chooses among peaks: a warm start would stay on the old one.
func (in *inputs) startFrom(last *runs.Run) error {
	if !slices.Equal(last.Manifest.Parameters, in.manifest.Parameters) {
		return errors.New("the last run estimated other parameters")
	}
	if last.Manifest.ModeOnly {
		return errors.New("the last run stopped at the mode")
	}
	if last.Manifest.Sampling.SeveralPeaks {
		return errors.New("the last posterior had several peaks, which only a full search finds again")
	}
	streak := 0
	if former := last.Manifest.WarmStart; former != nil {
		streak = former.Before + 1
	}
	if streak >= longestStreak {
		return fmt.Errorf("the last %d runs started warm, and new data may have raised another peak", streak)
	}
	before, err := last.Model()
	if err != nil {
		return err
	}
	was, is := last.Manifest.Settings.Sampler, in.manifest.Settings.Sampler
	sameInitial := func(a, b model.Estimated) bool { return cmp.Compare(a.Initial, b.Initial) == 0 }
	if was.HighestPeak != is.HighestPeak || was.Name == runs.SMC || !slices.EqualFunc(before.Estimated, in.model.Estimated, sameInitial) {
		return errors.New("the last run had other initial values, or chose its peak in another way")
	}
	rows, err := subsample(last.Path(runs.DrawsFile))
	if err != nil {
		return err
	}
	var content bytes.Buffer
	out := runs.NewDrawWriter(&content, in.manifest.Parameters)
	for i, row := range rows {
		if err := out.Append(1, i+1, row.LP, row.Theta); err != nil {
			return err
		}
	}
	if err := out.Close(); err != nil {
		return err
	}
	warm := runs.WarmStart{RunID: last.Manifest.RunID, Caveats: caveats(&last.Manifest), Before: streak}
	if last.Manifest.LocalPeak {
		for _, p := range last.Manifest.Mode.Peaks {
			p.FoundBy = cmp.Or(p.FoundBy, warm.RunID)
			warm.Peaks = append(warm.Peaks, p)
		}
	}
	in.setStart(warm, content.Bytes())
	return nil
}

// caveats picks out the warnings of a higher peak, which are those that name the key for following it.
func caveats(last *runs.Manifest) (found []string) {
	if last.Mode != nil {
		for _, warning := range last.Mode.Warnings {
			if strings.Contains(warning, "highest_peak") {
				found = append(found, fmt.Sprintf("the search of run %s, which this run descends from, said of %s", last.RunID, warning))
			}
		}
	}
	if found == nil && last.WarmStart != nil {
		return last.WarmStart.Caveats
	}
	return found
}

// startAs gives the run the start that another had, warm or cold, so that it gets the same draws.
func (in *inputs) startAs(other *runs.Run) error {
	warm := other.Manifest.WarmStart
	if warm == nil {
		return nil
	}
	content, err := os.ReadFile(other.Path(runs.WarmStartFile))
	if err == nil && hash(content) != warm.Hash {
		err = errors.New(other.Path(runs.WarmStartFile) + " is damaged")
	}
	if err == nil {
		in.setStart(*warm, content)
	}
	return err
}

func (in *inputs) setStart(warm runs.WarmStart, content []byte) {
	warm.Hash = hash(content)
	in.manifest.WarmStart = &warm
	in.files = append(in.files, file{runs.WarmStartFile, content})
}

func subsample(path string) ([]runs.Draw, error) {
	r, err := runs.OpenDraws(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return r.Subsample(warmDraws)
}

// former returns the draws of the warm start, or nil for a cold one.
func (w *work) former() ([][]float64, error) {
	if w.manifest.WarmStart == nil {
		return nil, nil
	}
	rows, err := subsample(w.inputs.Path(runs.WarmStartFile))
	var thetas [][]float64
	for _, row := range rows {
		thetas = append(thetas, row.Theta)
	}
	return thetas, err
}
