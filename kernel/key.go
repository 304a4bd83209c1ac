package kernel

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// key hashes every field that bears on how a trial goes, so that different cells and seeds get unrelated
// streams. A field added later must be left out while it has its default, or StreamVersion has to change.
func (c *Config) key() random.Key {
	// A limit only cuts trials off, and a cost that no agent learns from only prices them. Their usual
	// values stand in for them.
	maxSteps, cost := int64(1e7), 0.0
	if c.Scenario == Steady {
		maxSteps, cost = 0, 0.5
	}
	if c.Algorithm.Takes("cost") {
		cost = c.Cost
	}
	text := make([]byte, 0, 256)
	for _, name := range [...]string{string(c.Algorithm), string(c.Scenario), string(c.Backoff), string(c.Entry)} {
		text = append(append(text, name...), 0)
	}
	for _, n := range [...]int64{int64(c.Agents), int64(c.Channels), int64(c.Signals), c.Warmup, c.Slots, maxSteps, int64(c.Seed)} {
		text = binary.LittleEndian.AppendUint64(text, uint64(n))
	}
	for _, numbers := range [...][]float64{{c.P, c.Mu, c.Restart, c.FeedbackNoise, c.SignalNoise, cost, c.Eta}, c.Rule} {
		for _, x := range numbers {
			text = binary.LittleEndian.AppendUint64(text, math.Float64bits(math.Abs(x))) // −0 is 0
		}
	}
	for _, word := range [...]string{string(c.SignalSource), string(c.Monitor)} {
		if word != string(RandomSignal) && word != string(MonitorOne) {
			text = append(text, word...)
		}
	}
	if c.Shock != 0 || c.Windows != 0 {
		text = binary.LittleEndian.AppendUint64(text, uint64(c.Shock)<<32|uint64(c.Windows))
	}
	sum := sha256.Sum256(text)
	return random.Key{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}
}
