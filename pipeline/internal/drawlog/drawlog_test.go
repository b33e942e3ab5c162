package drawlog

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// The log is set against rows kept in memory, through random syncs and crashes.
func TestLogHoldsWhatWasSynced(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	path := filepath.Join(t.TempDir(), "draws")
	var want [][]float64
	var mark Mark
	for range 12 {
		l := must(Open(path, 3, mark))
		if l.Len() != len(want) {
			t.Fatalf("reopened with %d draws, want %d", l.Len(), len(want))
		}
		for range r.IntN(2500) {
			row := []float64{r.NormFloat64(), r.Float64(), r.Float64(), r.Float64()}
			l.Append(row[0], row[1:])
			want = append(want, row)
		}
		mark = must(l.Sync())

		n, j := r.IntN(len(want)+1), r.IntN(4)
		column := make([]float64, n)
		if err := l.Column(column, j); err != nil {
			t.Fatal(err)
		}
		i := 0
		err := l.Each(n, func(lp float64, theta []float64) error {
			if lp != want[i][0] || !slices.Equal(theta, want[i][1:]) || column[i] != want[i][j] {
				t.Fatalf("draw %d is wrong", i)
			}
			i++
			return nil
		})
		if err != nil || i != n {
			t.Fatalf("visited %d of %d: %v", i, n, err)
		}
		for range r.IntN(2500) { // These are lost in the crash.
			l.Append(0, []float64{0, 0, 0})
		}
		l.Close()
	}
}

func TestDamageIsFound(t *testing.T) {
	path := filepath.Join(t.TempDir(), "draws")
	l := must(Open(path, 1, Mark{}))
	l.Append(1, []float64{2})
	mark := must(l.Sync())
	if l.Column(make([]float64, 2), 0) == nil {
		t.Error("read two draws of one")
	}
	l.Close()
	whole := must(os.ReadFile(path))
	for _, content := range [][]byte{whole[:15], append([]byte{1}, whole[1:]...)} {
		if err := os.WriteFile(path, content, 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path, 1, mark); !errors.Is(err, ErrDamaged) {
			t.Errorf("%x: got %v", content, err)
		}
	}
}
