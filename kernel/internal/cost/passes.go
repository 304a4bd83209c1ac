package cost

// pass is a slot's sensing and deciding in the lanes.
func (s *Shape) pass() Bill {
	many := oneIf(s.words > 2) // their sets no longer fit in registers
	return Bill{
		{2.2, 1}, {1.7, s.words}, {0.02, s.words * s.channels}, {0.076, many * s.words * s.channels},
		{0.48, s.words * s.planes * s.uneven}, {1, s.words * s.rule * log(1+s.signals)}, {0.97, s.words * s.worstLast * (1 + s.planes)},
		{1.3, s.words * s.all * s.channels}, {0.33, s.words * s.all * s.channels * oneIf(s.misled > 0)},
	}
}

// slicedPass is the same in the sliced layout.
func (s *Shape) slicedPass() Bill {
	return Bill{
		{0.069, 1}, {0.04, s.agents}, {0.0046, s.agents * s.channels}, {0.012, s.agents * s.planes * s.uneven},
		{0.021, s.agents * s.rule * log(1+s.signals)}, {0.0016, s.agents * s.worstLast * min(s.agents, s.channels) * (1 + s.planes)},
	}
}
