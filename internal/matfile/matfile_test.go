package matfile

import (
	"bytes"
	"compress/zlib"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
)

func sample(tb testing.TB) []byte {
	tb.Helper()
	var b bytes.Buffer
	w := NewWriter(&b)
	err := errors.Join(
		w.StreamDoubles("cube", []int{2, 3, 2}, func(write func([]float64) error) error {
			return errors.Join(write([]float64{1, 2, 3, 4, 5}), write([]float64{6, 7, 8, 9, 10, 11, 12}))
		}),
		w.Doubles("column", []int{2}, []float64{math.Pi, math.Inf(-1)}),
		w.Doubles("one", nil, []float64{7}),
		w.String("title", "inflação"),
		w.Strings("names", []string{"beta", "", "σ_e"}),
		w.Flush())
	if err != nil {
		tb.Fatal(err)
	}
	return b.Bytes()
}

func TestRoundTrip(t *testing.T) {
	want := []Variable{
		{Name: "cube", Dims: []int{2, 3, 2}, Values: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}},
		{Name: "column", Dims: []int{2, 1}, Values: []float64{math.Pi, math.Inf(-1)}},
		{Name: "one", Dims: []int{1, 1}, Values: []float64{7}},
		{Name: "title", Text: "inflação"},
		{Name: "names"},
	}
	if got, err := Read(sample(t)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	want = append(want, Variable{Name: "labels", Texts: []string{"rho", "corr e, u"}})
	if got, err := Read(Encode(want)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("encoded again: got %v, %v", got, err)
	}
}

func TestAgreesWithOctave(t *testing.T) {
	octave, dir := testenv.Program(t, "octave-cli"), t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "ours.mat"), sample(t), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), octave, "--norc", "--eval", `
		o = load('ours.mat');
		assert(o.cube, reshape(1:12, 2, 3, 2)); assert(o.column, [pi; -Inf]); assert(o.one, 7);
		assert(o.title, 'inflação'); assert(o.names, {'beta'; ''; 'σ_e'}); clear o
		a = [1.5 2 3; 4 5 -6]; b = struct('a', 9, 'c', {{1, 2}}); c = 1i; d = '1998Q1';
		e = int8(-3); f = uint16([1 60000]); g = single(0.25); h = int64(-5); k = uint32(4e9); l = true; m = int16(-300);
		save -v6 v6.mat; save -v7 v7.mat; save text.mat a b c d`)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	one := func(name string, v float64) Variable {
		return Variable{Name: name, Dims: []int{1, 1}, Values: []float64{v}}
	}
	want := []Variable{
		{Name: "a", Dims: []int{2, 3}, Values: []float64{1.5, 4, 2, 5, 3, -6}}, {Name: "b"}, {Name: "c"}, {Name: "d", Text: "1998Q1"},
		one("e", -3), {Name: "f", Dims: []int{1, 2}, Values: []float64{1, 60000}}, one("g", 0.25), one("h", -5), one("k", 4e9), one("l", 1), one("m", -300),
	}
	for name, count := range map[string]int{"v6.mat": len(want), "v7.mat": len(want), "text.mat": 4} {
		content, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Read(content); err != nil || !reflect.DeepEqual(got, want[:count]) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func compressed(element []byte) []byte {
	var b bytes.Buffer
	z := zlib.NewWriter(&b)
	_, _ = z.Write(element)
	_ = z.Close()
	return append(appendTag(nil, typeCompressed, b.Len()), b.Bytes()...)
}

func TestReadRefusals(t *testing.T) {
	good := sample(t)
	header := slices.Clip(good[:headerSize])
	flipped := append(header, compressed(charArray("x", "text"))...)
	flipped[len(flipped)-1]++
	for _, c := range []struct {
		content []byte
		want    string
	}{
		{[]byte("date,value\n"), "not a level 5"},
		{slices.Concat(header[:124], []byte("\x00\x02IM\x89HDF")), "version 7.3"},
		{good[:len(good)-9], "cut short"},
		{flipped, "damaged"},
		{append(header, compressed(appendTag(nil, typeMatrix, 1<<30))...), "limit"},
		{[]byte(octaveMagic + "\n# name: x\n# type: matrix\n# rows: 3\n# columns: 1\n1\n2\n"), "should have 3 numbers"},
	} {
		if _, err := Read(c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestWriteRefusals(t *testing.T) {
	w := NewWriter(io.Discard)
	for want, err := range map[string]error{
		"not a MATLAB variable name": w.String("2x", ""),
		"was given 1 values":         w.Doubles("x", []int{2}, []float64{1}),
		"2 GB":                       w.Doubles("x", []int{1 << 20, 1 << 20}, nil),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample(f))
	f.Add(append(sample(f)[:headerSize], compressed(charArray("x", "text"))...))
	f.Add([]byte(octaveMagic + "\n# name: x\n# type: matrix\n# rows: 2\n# columns: 1\n1\nNA\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		variables, _ := Read(content)
		for _, v := range variables {
			if len(v.Dims) == 2 && (v.Dims[0]*v.Dims[1] != len(v.Values) || min(v.Dims[0], v.Dims[1]) < 0) {
				t.Errorf("%s has size %v and %d values", v.Name, v.Dims, len(v.Values))
			}
		}
	})
}
