package lanes

import (
	"math"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// newBackOff returns the routines that pick leaving from told.
func (l *lanes) newBackOff() []routine {
	c, colliding := l.rules, 0.3 // a usual share of the agents
	if c.Scenario != game.Static {
		colliding = 0.1
	}
	switch {
	case c.Backoff == game.Constant:
		// Digits beyond the 64th would only cost time.
		return []routine{l.newCoins(math.Ldexp(math.Floor(math.Ldexp(c.P, 64)), -64), l.told, l.leaving, colliding)}
	case c.Backoff == game.WorstLast:
		return []routine{l.newWorstLast()}
	case c.Linear():
		draws := l.arena.Words(len(l.cardinality))
		return []routine{
			&vector.Labels{Random: l.random, Labels: draws, Who: l.told, Except: l.newSets(1), Recipe: vector.LabelRecipe(c.Signals, l.inTwoWords(colliding))},
			&vector.Below{Who: l.told, Draws: draws, Cardinality: l.cardinality, Out: l.leaving},
		}
	}
	return l.newRule()
}

func (l *lanes) newWorstLast() routine {
	c := l.rules
	if !l.sliced && c.Channels >= 48 && l.words*c.Channels >= 1200 {
		return l.newRanking()
	}
	outranked := &vector.Outranked{
		Random: l.random, Collided: l.collided, Told: l.told, Out: l.leaving, Labels: l.channels,
		Cardinality: l.cardinality, Scratch: l.arena.Scratch(l.words * (6 + min(c.Channels, c.Agents/2)*l.fields())),
	}
	if l.sliced {
		return (*vector.OutrankedSliced)(outranked)
	}
	return outranked
}

func (l *lanes) newRule() []routine {
	planes := len(l.cardinality) / l.words
	rule := vector.NewRule(l.rules.Rule, planes, l.team == 1 && l.rules.Agents <= 8 && planes >= 5)
	lookups := &vector.RuleLookups{
		Random: l.random, Who: l.told, Before: l.newSets(1), Out: l.leaving, Cardinality: l.cardinality, Limits: rule.Limits, Scratch: l.arena.Scratch(1),
	}
	if rule.Digits == nil {
		return []routine{lookups}
	}
	lookups.Who = l.newSets(1)
	return []routine{&vector.RuleCoins{
		Random: l.random, Who: l.told, Out: lookups.Before, Rest: lookups.Who, Planes: l.cardinality[rule.LowPlanes*l.words:],
		Digits: rule.Digits, Halvings: rule.Halvings, Scratch: l.arena.Scratch(vector.RuleScratch),
	}, lookups}
}
