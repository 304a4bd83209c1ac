package cost

// The engines of the static, join and leave scenarios.

// Rows is for lanes.NewRows.
func (s *Shape) Rows() Bill {
	visits := s.visits - float64(s.signals*s.search(s.agents))
	return append(s.pass().times(visits+float64(s.signals*min(s.search(s.agents), visits/s.signals))), Bill{
		{150, 1}, {16, s.words}, {3.5, s.signals}, {1.4, s.signals * s.search(s.agents)},
	}...)
}

// Loads is for loads.New.
func (s *Shape) Loads() Bill {
	first, last := float64(s.rules.FirstPopulation()), float64(s.rules.LastPopulation())
	played := s.signals * oneIf(s.channels > 1 || s.parting() > 10) // rows of the first stage that have no table
	return Bill{
		{140, 1}, {24, s.signals}, {3.8, played * first}, {3.6, played * min(first, s.channels) * s.parting()}, {20, played * s.thinning(first)},
		{0.5, s.signals * min(last, s.channels)}, {14, s.stages}, {30, s.unsettled}, {10, s.unsettled * s.parting() * oneIf(s.parting() > 10)},
	}
}

// Settle is for lanes.NewSettle.
func (s *Shape) Settle() Bill {
	return append(s.pass().times(s.visits+s.signals), Bill{
		{160, 1}, {14, s.signals}, {1.3, s.visits}, {0.22, s.visits * s.words * (1 + s.planes)}, {4.7, s.stages}, {1.9, s.stages * s.signals},
		{0.38, s.outranking() * s.signals * min(s.agents, s.channels) * log(2+float64(s.channels*s.signals))},
	}...)
}

// Sliced is for lanes.NewSliced.
func (s *Shape) Sliced() Bill {
	// A lane's trials wait for the slowest, and for each other at the end of a stage.
	passes := Bill{{1, s.visits}, {6, s.visits / (2 + s.signals)}, {s.stages, s.signals + 2}}.Total()
	return append(s.slicedPass().times(passes), Bill{
		{18, 1}, {3.4, s.agents}, {0.068, passes * s.signals}, {0.0028, passes * s.signals * s.agents * (1 + s.planes)},
		{0.0014, passes * s.signals * s.agents * (1 + s.planes) * spill(s.signals*s.agents*(1+s.planes), firstCache)},
	}...)
}

// Crowds is for crowds.New.
func (s *Shape) Crowds() Bill {
	entries := s.signals * float64(s.rules.FirstPopulation())
	return Bill{
		{100, 1}, {1.2, s.agents}, {4, s.agents * (1 - s.worstLast)}, {19, s.visits}, {7.1, s.stages * s.signals}, {8.8, s.freed * s.crowd() * s.parting()},
		{1.6, s.all * s.visits * min(s.agents, s.channels)},
		{9.5, (1 - s.worstLast) * entries * s.parting()}, {14, s.worstLast * s.signals * min(float64(s.rules.FirstPopulation()), s.channels)},
	}
}
