package calibrate

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/checkpoint"
	"github.com/lastro/lastro/sovereign"
)

// journalVersion is the format of a checkpoint's state: a journal as JSON.
const journalVersion = 1

// entry is what one solution and simulation found.
type entry struct {
	X       []float64
	Moments sovereign.Moments
	Failure string // why there are no moments
}

// journal lists every point in the order that the search asked for them. The search is deterministic,
// so going through it again is all that resuming takes.
type journal struct {
	Version int
	Entries []entry

	store         checkpoint.Store
	name          string
	used, resumed int
}

// ID names the problem's checkpoint. More rounds do not change it, and so go on from where fewer ended.
func (p *Problem) ID() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%v %q %v %q", p.Start, p.Free, p.Targets, p.Program))
	return fmt.Sprintf("%x", sum[:6])
}

func (j *journal) open(p *Problem) error {
	j.Version, j.name, j.store = journalVersion, p.ID(), checkpoint.Store{Dir: p.Dir, Owner: "calibration"}
	if p.Dir == "" {
		return nil
	}
	if err := os.MkdirAll(p.Dir, 0o755); err != nil {
		return badinput.Wrap(err)
	}
	state, err := j.store.Load(j.name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = json.Unmarshal(state, j)
	}
	if err == nil && j.Version != journalVersion {
		err = fmt.Errorf("its format is %d, and this program reads %d", j.Version, journalVersion)
	}
	if err != nil {
		return badinput.Errorf("the checkpoint %s: %w; delete it to start again", j.store.Path(j.name), err)
	}
	return nil
}

// replay fills in e if it is the next entry.
func (j *journal) replay(e *entry) bool {
	if j.used == len(j.Entries) || !slices.Equal(j.Entries[j.used].X, e.X) {
		return false
	}
	*e = j.Entries[j.used]
	j.used++
	j.resumed++
	return true
}

func (j *journal) add(e entry) error {
	j.Entries = append(j.Entries[:j.used], e)
	j.used++
	if j.store.Dir == "" {
		return nil
	}
	state, err := json.Marshal(j)
	if err != nil {
		return err
	}
	return j.store.Save(j.name, state)
}
