package cost

// The engines of the static, join and leave scenarios.

// Rows is for lanes.NewRows.
func (s *Shape) Rows() Bill {
	visits := s.visits - float64(s.signals*s.search(s.agents))
	return append(s.pass().times(visits+float64(s.signals*min(s.search(s.agents), visits/s.signals))), Bill{
		{220, 1}, {12, s.words}, {8.9, s.signals}, {1.5, s.signals * s.search(s.agents)},
	}...)
}

// Loads is for loads.New.
func (s *Shape) Loads() Bill {
	return Bill{
		{110, 1}, {3.8, s.signals}, {4.3, s.signals * s.agents}, {3.3, s.signals * min(s.agents, s.channels) * s.parting()},
		{36, s.visits - float64(s.signals*s.search(s.agents))},
	}
}

// Settle is for lanes.NewSettle.
func (s *Shape) Settle() Bill {
	return append(s.pass().times(s.visits+s.signals), Bill{
		{95, 1}, {0.45, s.words}, {21, s.signals}, {2.6, s.visits}, {0.08, s.visits * s.words * (1 + s.planes)}, {14, s.stages}, {2.5, s.stages * s.signals},
		{0.31, s.worstLast * s.signals * s.words * min(s.agents, s.channels) * log(2+s.channels*s.signals)},
	}...)
}

// Sliced is for lanes.NewSliced.
func (s *Shape) Sliced() Bill {
	// A lane's trials wait for the slowest, and for each other at the end of a stage.
	passes := Bill{{1, s.visits}, {6, s.visits / (2 + s.signals)}, {s.stages, s.signals + 2}}.Total()
	return append(s.slicedPass().times(passes), Bill{
		{11, 1}, {3, s.agents}, {0.078, passes * s.signals}, {0.0038, passes * s.signals * s.agents * (1 + s.planes)},
	}...)
}

// Crowds is for crowds.New.
func (s *Shape) Crowds() Bill {
	entries := s.signals * float64(s.rules.FirstPopulation())
	return Bill{
		{3.6, 1}, {5.9, s.agents}, {35, s.visits}, {7.6, s.stages * s.signals},
		{9.9, (1 - s.worstLast) * entries * s.parting()}, {13, s.worstLast * s.signals * min(float64(s.rules.FirstPopulation()), s.channels)},
	}
}
