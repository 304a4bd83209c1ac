package kernel

import (
	"slices"
	"sort"

	"github.com/hpsim/hpsim/kernel/internal/cost"
	"github.com/hpsim/hpsim/kernel/internal/crowds"
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/lanes"
	"github.com/hpsim/hpsim/kernel/internal/loads"
	"github.com/hpsim/hpsim/kernel/internal/vector"
	"github.com/hpsim/hpsim/kernel/internal/walk"
)

// Limits on memory: the table of the lanes takes at most 64 MB, and a walk's indexes 160 MB.
const (
	mostStoredWords = 1 << 19
	mostIndexed     = 1 << 24
)

// Beyond these the lanes never win, and their routines would keep a cancellation waiting.
const (
	mostLaneChannels = 1 << 10
	mostSliced       = 64 // agents, and channels
	mostSlicedWords  = 1 << 12
)

// offer is a plan, if it can play the rules, and what it would cost.
type offer struct {
	able bool
	plan plan
	bill func(*cost.Shape) cost.Bill
}

func signalPlans(r *game.Rules) (plans []plan) {
	if r.NeverSettles() {
		return []plan{scalarPlan("unsettled", func(*game.Rules) game.Engine { return game.Unsettled{} })}
	}
	shape, offers := cost.Of(r), slices.DeleteFunc(signalOffers(r), func(o offer) bool { return !o.able })
	totals := make([]float64, 0, len(offers))
	for _, o := range offers {
		total := o.bill(shape).Total()
		place := sort.Search(len(totals), func(i int) bool { return totals[i] > total })
		totals, plans = slices.Insert(totals, place, total), slices.Insert(plans, place, o.plan)
	}
	if r.Scenario == game.Steady {
		// The last resort, when nothing else fits in memory.
		plans = append(plans, scalarPlan("walk with one index", func(r *game.Rules) game.Engine { return walk.NewSteady(r, true) }))
	}
	return plans
}

func signalOffers(r *game.Rules) []offer {
	sets, narrow := 1+vector.LabelPlanes(r.Channels), r.Channels <= mostLaneChannels
	fits := narrow && r.Signals*((r.Agents+31)/32)*(sets+1) <= mostStoredWords
	tiny := max(r.Agents, r.Channels) <= mostSliced && r.Signals*r.Agents*sets <= mostSlicedWords && !r.MonitorAll
	if r.Scenario == game.Steady {
		packs := fits && r.Fields() > 1 && r.Channels <= mostSliced && !r.MonitorAll
		indexed := scalarPlan("walk", func(r *game.Rules) game.Engine { return walk.NewSteady(r, false) })
		return []offer{
			{fits, steadyPlan("lanes", r, lanes.Together), (*cost.Shape).Together},
			{fits && r.Restart > 0, steadyPlan("lanes apart", r, lanes.Apart), (*cost.Shape).Apart},
			{packs, steadyPlan("lanes packed", r, lanes.Packed), (*cost.Shape).Packed},
			{packs && (r.Restart > 0 || r.Channels == 1), steadyPlan("lanes packed apart", r, lanes.PackedApart), (*cost.Shape).PackedApart},
			{fits && r.SignalNoise > 0, steadyPlan("lanes swept", r, lanes.Swept), (*cost.Shape).Swept},
			{tiny && r.Slots < 1<<31, steadyPlan("lanes sliced", r, lanes.Sliced), (*cost.Shape).SlicedSteady},
			{fits && (!r.MonitorAll || r.FeedbackNoise == 0), plan{"lanes skipping", Batch, lanes.NewSkipping}, (*cost.Shape).Skipping},
			{r.Signals*r.Channels <= mostIndexed, indexed, (*cost.Shape).Walk},
		}
	}
	apart := r.Backoff == game.Constant // rows do not depend on each other
	return []offer{
		{apart && narrow && r.Scenario == game.Static, plan{"lanes by row", Batch, lanes.NewRows}, (*cost.Shape).Rows},
		{apart, scalarPlan("loads", loads.New), (*cost.Shape).Loads},
		{fits, plan{"lanes", Batch, lanes.NewSettle}, (*cost.Shape).Settle},
		{tiny && !r.Clock, plan{"lanes sliced", Batch * lanes.Team, lanes.NewSliced}, (*cost.Shape).Sliced},
		{true, scalarPlan("crowds", crowds.New), (*cost.Shape).Crowds},
	}
}

func steadyPlan(name string, r *game.Rules, table lanes.Table) plan {
	return plan{name, Batch * table.Team(r), func(r *game.Rules, on vector.Machine) game.Engine { return lanes.NewSteady(r, on, table) }}
}
