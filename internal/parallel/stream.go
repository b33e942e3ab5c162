package parallel

import "math/rand/v2"

// Stream returns the generator of a seed's i-th task, so that no result depends on which core does it.
// Neighbouring PCG states give related sequences, so the pair is scrambled first.
func Stream(seed uint64, i int) *rand.Rand {
	mix := rand.NewPCG(seed, uint64(i))
	return rand.New(rand.NewPCG(mix.Uint64(), mix.Uint64()))
}
