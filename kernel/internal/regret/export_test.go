package regret

import (
	"fmt"
	"hash/fnv"
)

// Fingerprint hashes the state in which the last trial ended.
func (g *Game) Fingerprint() uint64 {
	hash := fnv.New64a()
	fmt.Fprint(hash, g.played, g.random)
	if w, ok := g.players.(*weighers); ok {
		fmt.Fprintf(hash, "%b %b", w.strategies, w.advice)
	}
	return hash.Sum64()
}
