package mcmc

import "math/rand/v2"

// purpose keeps apart the random streams that one seed feeds.
type purpose uint64

const (
	forMode purpose = iota + 1
	forWarmup
	forChain
	forSMC
	forScout
)

// stream returns the generator for one purpose and position, such as a stage and a chain.
func stream(seed uint64, p purpose, position ...int) *rand.PCG {
	key := scramble(uint64(p))
	for _, i := range position {
		key = scramble(key + uint64(i))
	}
	return rand.NewPCG(scramble(seed), scramble(key^seed))
}

// scramble is SplitMix64's mixing step: generators with neighbouring seeds would be correlated.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
