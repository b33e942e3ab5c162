package runs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/badinput"
)

var names = []string{"beta", "=1+1", "a.b"}

func randomRows(lengths ...int) (rows []Draw) {
	r := rand.New(rand.NewPCG(1, 2))
	for c, n := range lengths {
		for i := range n {
			rows = append(rows, Draw{c + 1, i + 1, -r.ExpFloat64(), []float64{r.Float64(), r.NormFloat64(), math.Ldexp(1, -1070)}})
		}
	}
	return rows
}

// encode uses small row groups, so that a short file has seams.
func encode(t *testing.T, rows []Draw) []byte {
	t.Helper()
	var b bytes.Buffer
	w := NewDrawWriter(&b, names)
	w.groupRows = 16
	for _, row := range rows {
		if err := w.Append(row.Chain, row.Iteration, row.LP, row.Theta); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func open(t *testing.T, dir string, content []byte) (*Draws, error) {
	t.Helper()
	path := filepath.Join(dir, "draws.parquet")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return OpenDraws(path)
}

func TestRoundTrip(t *testing.T) {
	for _, lengths := range [][]int{nil, {1}, {16}, {40, 7, 33}} {
		rows := randomRows(lengths...)
		content := encode(t, rows)
		if !bytes.Equal(content, encode(t, rows)) {
			t.Error("the same draws gave other bytes")
		}
		r, err := open(t, t.TempDir(), content)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(r.Names(), names) || !slices.Equal(r.Lengths(), lengths) || r.Len() != len(rows) {
			t.Errorf("names %q, lengths %v", r.Names(), r.Lengths())
		}
		got, err := r.Subsample(1000)
		if err != nil || len(got) != len(rows) || len(rows) > 0 && !reflect.DeepEqual(got, rows) {
			t.Errorf("lengths %v: rows differ (%v)", lengths, err)
		}
		column, err := r.Column("=1+1")
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			if column[row.Chain-1][row.Iteration-1] != row.Theta[1] {
				t.Fatalf("column differs at %+v", row)
			}
		}
		if _, err := r.Column("btea"); !badinput.Is(err) || !strings.Contains(err.Error(), `"beta"`) {
			t.Errorf("misspelt column: %v", err)
		}
		_ = r.Close()
	}
}

func TestSubsampleIsEvenlySpaced(t *testing.T) {
	rows := randomRows(100, 100)
	r, err := open(t, t.TempDir(), encode(t, rows))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	got, err := r.Subsample(4)
	if want := []Draw{rows[25], rows[75], rows[125], rows[175]}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	stop := errors.New("stop")
	if err := r.Each(func(Draw) error { return stop }); !errors.Is(err, stop) || errors.Is(err, errDamaged) {
		t.Errorf("the visitor's error became %v", err)
	}
}

func TestDamageNeverGivesOtherDraws(t *testing.T) {
	rows := randomRows(12, 12)
	content, dir := encode(t, rows), t.TempDir()
	for at := range content {
		flipped := slices.Clone(content)
		flipped[at] ^= 1 << (at % 8)
		damaged := [][]byte{flipped}
		if at%50 == 0 {
			damaged = append(damaged, content[:at])
		}
		for _, d := range damaged {
			var got []Draw
			r, err := open(t, dir, d)
			if err == nil {
				got, err = r.Subsample(len(rows))
				_ = r.Close()
			}
			if err == nil && (!reflect.DeepEqual(got, rows) || !slices.Equal(r.Names(), names)) {
				t.Fatalf("damage at byte %d changed the draws in silence", at)
			}
			if err != nil && (!errors.Is(err, errDamaged) || !strings.Contains(err.Error(), "draws.parquet")) {
				t.Fatalf("damage at byte %d: %v", at, err)
			}
		}
	}
}

type fullDisk struct{ room int }

var errFull = errors.New("disk full")

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestWriteErrorsSurface(t *testing.T) {
	for _, room := range []int{0, 10, 200} {
		w := NewDrawWriter(&fullDisk{room}, names)
		_ = w.Append(1, 1, 0, []float64{1, 2, 3})
		if err := w.Close(); !errors.Is(err, errFull) {
			t.Errorf("with room for %d bytes: %v", room, err)
		}
	}
}

func TestMisuseIsRefused(t *testing.T) {
	if NewDrawWriter(io.Discard, []string{"lp__"}).Close() == nil {
		t.Error("a parameter named lp__ passed")
	}
	for _, next := range [][3]int{{1, 5, 1}, {3, 1, 1}, {2, 0, 1}, {0, 6, 1}, {1, 6, 2}} {
		w := NewDrawWriter(io.Discard, []string{"a"})
		if err := w.Append(1, 5, 0, []float64{1}); err != nil {
			t.Fatal(err)
		}
		if w.Append(next[0], next[1], 0, make([]float64, next[2])) == nil || w.Close() == nil {
			t.Errorf("chain, iteration and width %v passed", next)
		}
	}
}

func BenchmarkWriteDraws(b *testing.B) {
	theta, wide := make([]float64, 33), make([]string, 33)
	for j := range wide {
		wide[j] = fmt.Sprint("p", j)
	}
	r := rand.New(rand.NewPCG(1, 2))
	w := NewDrawWriter(io.Discard, wide)
	for i := 1; b.Loop(); i++ {
		theta[i%33] = r.Float64()
		if err := w.Append(1, i, 0, theta); err != nil {
			b.Fatal(err)
		}
	}
}
