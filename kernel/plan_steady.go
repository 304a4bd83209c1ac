package kernel

import "github.com/hpsim/hpsim/kernel/internal/game"

// These estimate the cycles that a steady slot takes under each plan. They are whole numbers, which
// every build rounds alike.

// hits is how many of the agents an event of the given rate hits in 1024 slots.
func hits(c *game.Rules, rate float64) int { return int(rate * float64(1024*c.Agents)) }

func copiedCycles(c *game.Rules) int {
	return setWords(c.Agents)*rowSets(c) + hits(c, c.SignalNoise)*(40+8*rowSets(c))/1024
}

func sweptCycles(c *game.Rules) int {
	tableWords := c.Signals * setWords(c.Agents) * (rowSets(c) + 1)
	if tableWords > 512 {
		tableWords *= min(2+setWords(c.Agents), 10) // beyond the first-level cache, and read with gaps
	}
	return 8*setWords(c.Agents) + tableWords/4
}

// disturbed is about how many agents are in a collision, or looking for a channel, in a slot.
func disturbed(c *game.Rules) int {
	events := hits(c, c.FeedbackNoise) + hits(c, c.SignalNoise) + hits(c, c.Restart)*c.Signals/2
	settling := int(int64(5*c.Agents*c.Signals) / (c.Warmup + c.Slots))
	return min(c.Agents, 9*events/1024+settling)
}

func steadyLaneCycles(c *game.Rules) int {
	perWord := 25 + c.Channels/3
	if c.Backoff == game.WorstLast {
		perWord += min(c.Channels/2, 2+disturbed(c)/3) * (rowSets(c) + 10) / 4
	}
	words := setWords(c.Agents)
	perWord += perWord * min(words, 64) / 48 // as the row outgrows the caches
	return words*perWord + min(copiedCycles(c), sweptCycles(c))
}

func steadyWalkCycles(c *game.Rules) int {
	return 120 + 25*disturbed(c) + (50*hits(c, c.SignalNoise)+20*hits(c, c.Restart)*c.Signals)/1024
}
