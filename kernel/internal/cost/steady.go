package cost

import "github.com/hpsim/hpsim/kernel/internal/game"

// The engines of the steady scenario.

// sets is how many a row has in the engines that play every slot.
func (s *Shape) sets() float64 {
	return 1 + s.planes + oneIf(s.restarts > 0 && (s.channels > 1 || s.rules.Modest()))
}

// everySlot is a slot of lanes.NewSteady, without getting at the row.
func (s *Shape) everySlot() Bill {
	urn := oneIf(s.rules.Modest() && s.rules.Backoff != game.Constant)
	return append(s.pass(), Bill{
		{0.13, s.words * s.worstLast * s.played * s.planes * min(s.channels, 2+float64(s.restarts*s.signals))},
		{3.3, s.words * urn * saturate(32*s.restarts*s.signals/s.words)},
	}...)
}

// sweeps is the passes of a slot over a word of the table, to restart agents.
func (s *Shape) sweeps() float64 { return s.signals * s.words * saturate(16*s.restarts/s.words) }

// Together is for lanes.Together.
func (s *Shape) Together() Bill {
	return append(s.everySlot(), Bill{
		{0.35, s.words * s.sets()}, {0.026, s.signals * s.words * s.sets() * saturate(32*s.restarts)}, {0.28, s.sweeps()},
		{4.9, s.strays}, {1.4, s.strays * s.sets()}, {3.8, s.words * saturate(s.strays)}, {3.6, s.words * s.sets() * s.spill()},
	}...).times(s.slots)
}

// spill is the share of the lanes' table that does not fit the second cache.
func (s *Shape) spill() float64 { return max(0, 1-4096/(s.signals*s.words*s.sets())) }

// Apart is for lanes.Apart.
func (s *Shape) Apart() Bill {
	return append(s.everySlot(), Bill{
		{1.2, s.words * s.sets()}, {0.18, s.sweeps()}, {7.2, s.strays}, {1.7, s.strays * s.sets()}, {1.6, s.words * saturate(s.strays)},
		{4.8, s.words * s.sets() * s.spill()},
	}...).times(s.slots)
}

// Swept is for lanes.Swept.
func (s *Shape) Swept() Bill {
	return append(s.everySlot(), Bill{
		{0.24, s.signals * s.words}, {0.086, s.signals * s.words * s.sets()}, {0.016, s.words * log(s.signals)}, {0.25, s.sweeps()},
	}...).times(s.slots)
}

// SlicedSteady is for lanes.Sliced.
func (s *Shape) SlicedSteady() Bill {
	return append(s.slicedPass(), Bill{
		{0.00099, s.signals}, {0.0038, s.signals * s.agents * s.sets()}, {0.008, s.signals * s.agents * oneIf(s.strays > 0)}, {0.033, s.agents * oneIf(s.strays > 0)},
		{0.011, s.signals * s.agents * saturate(512*s.restarts/s.agents)}, {0.02, s.agents * oneIf(s.restarts > 0 && s.rules.Modest())},
	}...).times(s.slots)
}

// Skipping is for lanes.NewSkipping.
func (s *Shape) Skipping() Bill {
	return append(s.pass().times(s.played), Bill{
		{1.5, s.played * s.words * (1 + s.planes)}, {2.5, s.restless}, {12, s.misled}, {41, s.strays}, {0.063, s.strays * s.planes},
		{15, s.restarts * s.signals}, {0.23, s.restarts * s.signals * s.changed * s.planes}, {10, s.signals * s.words * (1 + s.planes) / s.slots},
		{40, s.agents / s.slots},
	}...).times(s.slots)
}

// Walk is for walk.NewSteady.
func (s *Shape) Walk() Bill {
	entries, repair := s.signals*s.agents/s.slots, 1+s.parting()
	// Beyond a point, more faults find nothing left to upset.
	upset := func(count float64) float64 { return s.agents * saturate(count*repair/s.agents) }
	return Bill{
		{34, s.played}, {2.8, s.restless}, {0.35, s.misled}, {13, upset(s.misled)}, {70, s.strays}, {4.7, upset(s.strays * s.rules.FairShare())},
		{19, s.restarts * s.signals}, {0.031, s.restarts * s.signals * s.changed}, {9.1, upset(s.restarts * s.signals * s.changed)},
		{17, entries}, {6.1, entries * s.parting()}, {1.3, s.all * s.played * s.agents}, {6.5, s.played * s.words},
	}.times(s.slots)
}
