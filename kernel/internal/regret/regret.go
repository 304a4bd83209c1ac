// Package regret plays the channel game between agents who learn by minimizing regret, the
// baselines of the paper's section 6.3. docs/model.md gives their rules.
//
// Every product that feeds a sum is converted to float64, which keeps the compiler from fusing
// the two, so a trial has the same result on every build.
package regret

import (
	"context"
	"math/rand/v2"
)

// Rule is the way agents learn.
type Rule int

// The three learners.
const (
	Matching    Rule = iota // regret matching, after Hart and Mas-Colell
	PolyWeights             // polynomial weights
	Swap                    // Blum and Mansour's swap-regret learner, built on polynomial weights
)

// Params describes a game. The caller checks them, as kernel.Config.Validate does.
type Params struct {
	Rule             Rule
	Agents, Channels int
	Cost             float64 // of a collision
	Eta              float64 // learning rate of PolyWeights and Swap
	MaxRounds        int64
}

// quiet is the action of not transmitting. The other actions are the channels, from 1.
const quiet = 0

// Game holds the working memory for trials of one Params. It is not safe for concurrent use.
type Game struct {
	arena
	players players
}

// players is all the agents of one rule. Its methods give up once the arena is interrupted.
type players interface {
	// reset forgets all earlier rounds.
	reset()
	// playRound plays the round with the given number, from 1, and reports convergence.
	playRound(round int64) bool
}

// New allocates all that Play needs.
func New(params Params) *Game {
	g := &Game{arena: arena{
		Params:  params,
		actions: params.Channels + 1,
		played:  make([]int, params.Agents),
		load:    make([]int, params.Channels+1),
	}}
	if params.Rule == Matching {
		g.players = newMatchers(&g.arena)
	} else {
		g.players = newWeighers(&g.arena)
	}
	return g
}

// Play plays one trial, which depends only on the Params and the two well-mixed seeds. It returns
// the number of rounds played, which is MaxRounds if the agents did not converge. It does not
// allocate, and returns ctx's error within milliseconds of its cancellation.
func (g *Game) Play(ctx context.Context, seed1, seed2 uint64) (rounds int64, converged bool, err error) {
	g.random.Seed(seed1, seed2)
	g.ctx, g.err = ctx, ctx.Err()
	g.players.reset()
	for !converged && rounds < g.MaxRounds && g.err == nil {
		rounds++
		converged = g.players.playRound(rounds)
	}
	if g.err != nil {
		return 0, false, g.err
	}
	return rounds, converged, nil
}

// arena is what all rules share.
type arena struct {
	Params
	actions int
	played  []int // by agent: her latest action
	load    []int // by action: the agents who took it
	random  rand.PCG

	ctx  context.Context
	err  error
	work int // since ctx was last asked
}

// workBetweenPolls takes well under a millisecond.
const workBetweenPolls = 1 << 15

// interrupted accounts for work, counted in array elements, and reports whether to give up.
func (a *arena) interrupted(work int) bool {
	if a.work += work; a.work >= workBetweenPolls {
		a.work, a.err = 0, a.ctx.Err()
	}
	return a.err != nil
}

// efficient reports whether load has no collision and as many transmitters as there can be.
func (a *arena) efficient() bool {
	if a.Agents-a.load[quiet] != min(a.Agents, a.Channels) {
		return false
	}
	for _, transmitters := range a.load[1:] {
		if transmitters > 1 {
			return false
		}
	}
	return true
}

// fraction maps random bits to [0, 1).
func fraction(bits uint64) float64 { return float64(float64(int64(bits>>11)) * 0x1p-53) }
