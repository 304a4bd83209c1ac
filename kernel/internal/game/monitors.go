package game

import (
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/stablemath"
)

// MisledRate is the probability that an agent counts as misled in a slot. A monitor of all channels is
// if any of her readings is false.
func (r *Rules) MisledRate() float64 {
	rate := r.FeedbackNoise
	if !r.MonitorAll || rate == 0 || rate == 1 {
		return rate
	}
	x := float64(float64(r.Channels) * stablemath.Log1p(-rate))
	if x > -1e-5 { // 1 − exp(x) would lose its digits
		return -x * (1 + float64(x/2*(1+x/3)))
	}
	return 1 - stablemath.Exp(x)
}

// Misses holds, by the number of free channels, the random.MeanGap between agents whose random channel
// is free. Its length is the number of channels.
type Misses []float64

// Mean works each one out when it is first needed.
func (m Misses) Mean(free int) float64 {
	if m[free-1] == 0 && free < len(m) {
		m.fill(free)
	}
	return m[free-1]
}

func (m Misses) fill(free int) { m[free-1] = random.MeanGap(float64(free) / float64(len(m))) }
