package kernel

// Plans returns a constructor for every way of playing c, by name, whichever New would choose.
func Plans(c Config) map[string]func(ISA) *Kernel {
	plans := map[string]plan{"lanes": {lanes: true}, "walk": {}, "walk with one index": {shared: true}}
	if c.Algorithm.MinimizesRegret() {
		plans = map[string]plan{"learners": {}}
	}
	if c.Scenario == Static && c.Backoff == Constant {
		plans["lanes by row"], plans["loads"] = plan{lanes: true, byRow: true}, plan{byRow: true}
	}
	if c.Scenario == Steady && c.Algorithm == Signal {
		plans["lanes swept"] = plan{lanes: true, sweep: true}
	}
	constructors := map[string]func(ISA) *Kernel{}
	for name, p := range plans {
		constructors[name] = func(isa ISA) *Kernel {
			if isa == Auto {
				isa = Available()[0]
			}
			k := new(Kernel)
			k.follow(p, &c, isa)
			return k
		}
	}
	return constructors
}
