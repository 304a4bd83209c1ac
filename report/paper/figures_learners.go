package paper

func learnerFigures() []figure { return []figure{figure16(), figure17()} }

// eachLearner gathers conditions for every line of a regret learner. panel holds its rivals too.
func (d data) eachLearner(conditions func(line part, panel data) []condition) []condition {
	return each(d.byChannels(), func(panel part) []condition {
		return each([]string{"regret-matching", "poly-weights", "swap-regret"}, func(name string) []condition {
			return conditions(part{panel.name + ", " + name, panel.with("algorithm", name)}, panel.data)
		})
	})
}

func figure16() figure {
	return figure{
		number: 16, title: "Regret learners: convergence", sweep: "learners", plot: withLogY(axes("agents", "steps", "channels"), true),
		remark: "The paper gives neither constants nor a stopping rule for the learners, so their times depend on hpsim's. " +
			"Its second learner can be read as poly-weights or as swap-regret, so both are here.",
		claims: []claim{
			{"The signal algorithm converges faster than the regret learners", func(d data) []condition {
				return d.eachLearner(func(line part, panel data) []condition {
					return []condition{{line.name + " / signal", line.curve().over(panel.with("algorithm", "signal").curve()), above(1)}}
				})
			}},
			{"The regret learners always reach a pure equilibrium", func(d data) []condition {
				return d.eachLearner(func(line part, _ data) []condition {
					return []condition{{line.name + ": converged / trials", line.facts("converged").over(line.facts("trials")), exactly(1)}}
				})
			}},
		},
	}
}

func figure17() figure {
	return figure{
		number: 17, title: "Regret learners: Jain index", sweep: "learners", plot: withLogY(axes("agents", "jain", "channels"), false),
		remark: "The four lines coincide: in a pure equilibrium C agents hold the channels for good, so the index is C/N.",
		claims: []claim{
			{"The regret learners' allocations are very unfair", func(d data) []condition {
				return d.eachLearner(func(line part, _ data) []condition {
					return []condition{{line.name + ": Jain index", line.curve(), muchBelow()}}
				})
			}},
			{"Their Jain index is the same in every run", func(d data) []condition {
				return d.eachLearner(func(line part, _ data) []condition {
					return []condition{{line.name + ": its standard deviation", line.facts("jain_sd"), exactly(0)}}
				})
			}},
		},
	}
}
