package game

import "github.com/hpsim/hpsim/kernel/stablemath"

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
