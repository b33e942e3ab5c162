package runs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/mcmc"
)

// stanFile names a chain's file: as CmdStan does when path ends in .csv, and otherwise in the folder path.
func stanFile(path string, chain int) string {
	if base, ok := strings.CutSuffix(path, ".csv"); ok {
		return fmt.Sprintf("%s_%d.csv", base, chain)
	}
	return filepath.Join(path, fmt.Sprintf("chain_%d.csv", chain))
}

// writeStan writes every chain aside before it moves any into place.
func writeStan(ctx context.Context, s *exporter, path string) (files []string, err error) {
	chains := s.stretches()
	if files, err = s.prepareStan(path, len(chains)); err != nil {
		return nil, err
	}
	dir := filepath.Dir(files[0])
	aside, err := os.MkdirTemp(dir, ".export.tmp*")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(aside)) }()
	for i, kept := range chains {
		write := func(w io.Writer) error { return s.writeStanChain(ctx, w, i+1, kept) }
		if err := atomicfile.Write(stanFile(aside, i+1), write); err != nil {
			return nil, err
		}
	}
	for i, file := range files {
		if err := os.Rename(stanFile(aside, i+1), file); err != nil {
			return nil, err
		}
	}
	return files, atomicfile.SyncDir(dir)
}

func (s *exporter) prepareStan(path string, chains int) (files []string, err error) {
	for _, a := range s.stateSpaces.arrays() {
		if slices.Contains(s.Draws.Names(), a.name) {
			return nil, badinput.Errorf("Stan's readers would confuse the parameter %s with the matrix of that name; choose another format", a.name)
		}
	}
	stale := stanFile(path, chains+1)
	if _, err := os.Lstat(stale); err == nil {
		return nil, badinput.Errorf("%s would be read as one more chain of this export; remove it or choose another path", stale)
	}
	if filepath.Base(path) == Latest {
		return nil, badinput.Errorf("the name %s is kept for a job's newest run; choose another path", path)
	}
	for chain := 1; chain <= chains; chain++ {
		files = append(files, stanFile(path, chain))
		if err := prepareOutput(files[chain-1]); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func (s *exporter) writeStanChain(ctx context.Context, w io.Writer, chain int, kept stretch) error {
	columns, steps, err := s.transitionsOf(kept)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(w, s.stanPreamble(chain, kept.n)); err != nil {
		return err
	}
	if err := writeHeader(w, slices.Concat([]string{LPColumn}, columns, s.names(array.byNumber))); err != nil {
		return err
	}
	if trees := s.Manifest.Sampling.Trees; trees != nil {
		// cmdstanpy needs this block. The dense metric is the unit one in the sampler's own coordinates.
		if _, err := fmt.Fprintf(w, "# Adaptation terminated\n# Step size = %g\n# No free parameters for unit metric\n", trees.StepSize); err != nil {
			return err
		}
	}
	var line []byte
	var values []float64
	err = s.eachOf(ctx, kept, func(row Draw) error {
		values, steps = append(append(values[:0], steps[:len(columns)]...), row.Theta...), steps[len(columns):]
		line = appendValues(line[:0], Draw{LP: row.LP, Theta: values})
		_, err := w.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	// Readers expect the times. A run keeps one total, for all chains and stages.
	_, err = fmt.Fprintf(w, "# \n#  Elapsed Time: 0 seconds (Warm-up)\n#                %[1]f seconds (Sampling)\n"+
		"#                %[1]f seconds (Total)\n# \n", s.Manifest.SamplingSeconds)
	return err
}

// transitionsOf returns the sampler's own columns, if it has any, and their values at the kept draws, row by row.
func (s *exporter) transitionsOf(kept stretch) (columns []string, values []float64, err error) {
	if s.transitions == "" {
		return nil, nil, nil
	}
	steps, err := OpenDraws(s.transitions)
	if err != nil {
		return nil, nil, err
	}
	defer steps.Close()
	if steps.Len() != s.Draws.Len() {
		return nil, nil, badinput.Errorf("%s has %d rows for %d draws", s.transitions, steps.Len(), s.Draws.Len())
	}
	err = steps.EachAt(kept.n, kept.position, func(row Draw) error {
		values = append(values, row.Theta...)
		return nil
	})
	return steps.Names(), values, err
}

// notAWord matches what could end a comment or a value in it.
var notAWord = regexp.MustCompile(`[^\pL\pN_.+-]`)

func word(s string) string { return notAWord.ReplaceAllString(s, "_") }

// stanPreamble describes the file as it is: no warm-up draws, and nothing more to thin. cmdstanr drops
// lp__ if the algorithm is fixed_param. cmdstanpy needs a metric, and a warm-up that is not empty.
func (s *exporter) stanPreamble(chain, n int) string {
	m, algorithm := s.Manifest, "rwm\n#     metric = unit_e"
	if trees := m.Sampling.Trees; trees != nil {
		algorithm = fmt.Sprintf(`hmc
#       hmc
#         engine = nuts
#           nuts
#             max_depth = %d
#         metric = unit_e
#         stepsize = %g`, mcmc.MaxTreeDepth, trees.StepSize)
	}
	text := fmt.Sprintf(`# stan_version_major = 2
# stan_version_minor = 26
# stan_version_patch = 0
# model = %s
# method = sample (Default)
#   sample
#     num_samples = %d
#     num_warmup = %d
#     save_warmup = 0 (Default)
#     thin = 1 (Default)
#     adapt
#       engaged = 0
#     algorithm = %s
# id = %d
# init = 0
# random
#   seed = %d
# lastro_version = %s
# lastro_run_id = %s
# lastro_sampler = %s
# lastro_converged = %t
# lastro_simulated = %t
`, word(m.Job), n, max(m.Sampling.Warmup, 1), algorithm, chain, m.Seed, word(m.ProgramVersion), word(m.RunID), word(m.Sampling.Sampler), m.Converged, m.Simulated)
	for _, a := range s.stateSpaces.axes() {
		words := make([]string, len(a.names))
		for i, name := range a.names {
			words[i] = word(name)
		}
		text += fmt.Sprintf("# lastro_%s = %s\n", a.name, strings.Join(words, " "))
	}
	return text
}
