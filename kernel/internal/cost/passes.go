package cost

import "math"

// pass is a slot's sensing and deciding in the lanes.
func (s *Shape) pass() Bill {
	many := oneIf(s.words > 2) // their sets no longer fit in registers
	census := oneIf(s.words > 2 && s.channels <= 2*(s.words+1))
	return Bill{
		{2, 1}, {2.2, s.words}, {0.028, s.words * s.channels}, {0.034, (many + census) * s.words * s.channels},
		{0.08, (many - census) * s.words * s.words},
		{0.12, s.words * s.uneven}, {0.95, s.words * s.rule * log(1+s.signals)}, {0.71, s.words * s.worstLast * (1 + s.planes)},
		{0.3, s.words * s.linear * log(1+s.signals)}, {0.11, s.words * s.linear * s.unevenSignals},
		{1.3, s.words * s.all * s.channels}, {1.3, s.words * s.all * s.channels * oneIf(s.misled > 0)},
	}
}

// slicedPass is the same in the sliced layout.
func (s *Shape) slicedPass() Bill {
	return Bill{
		{0.034, 1}, {0.062, s.agents}, {0.0064, s.agents * s.channels}, {0.0038, s.agents * s.uneven},
		{0.008, s.agents * s.linear * log(1+s.signals)}, {0.0035, s.agents * s.linear * s.unevenSignals},
		{0.025, s.agents * s.rule * log(1+s.signals)}, {0.0022, s.agents * s.worstLast * min(s.agents, s.channels) * (1 + s.planes)},
	}
}

// outranking is the words that a collision costs under worst-last. Large games rank agents one by one instead.
func (s *Shape) outranking() float64 {
	return s.worstLast * s.words * math.Sqrt(min(1, 800/(s.words*s.channels)))
}
