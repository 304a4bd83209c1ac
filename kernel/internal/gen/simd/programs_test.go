package simd

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

var programs = flag.Int("programs", 10, "how many random programs each test tries")

// program describes random code: nested branches and loops, in which variables and memory are
// copied, combined and overwritten. That is what an optimiser or an allocator can get wrong.
type program struct {
	routineArgs
	random  *rand.Rand
	vecs    []Vec
	ints    []Int
	indices []Int // small enough to index with
}

func oneOf[T any](p *program, values ...T) T { return values[p.random.IntN(len(values))] }

func (p *program) place() Vec {
	return p.words.At(oneOf(p, N(p.random.IntN(4)), oneOf(p, p.indices...)))
}

func (p *program) operand() Vec {
	return oneOf(p, p.place(), p.Const(oneOf(p, constants...)), oneOf(p, p.vecs...), oneOf(p, p.vecs...), oneOf(p, p.vecs...))
}

func (p *program) expression() Vec {
	x, y, z := p.operand(), p.operand(), p.operand()
	return oneOf(p,
		func() Vec { return x },
		func() Vec { return x.Subtract(y) },
		func() Vec { return x.Multiply(y).Add(z) },
		func() Vec { return x.RotateLeft(7).Xor(y) },
		func() Vec { return x.ShiftRight(3).Add(y) },
		func() Vec { return x.And(y).NonZero().Choose(z, x) },
		func() Vec { return x.Less(y).Choose(y, z) },
		func() Vec { return p.table.Broadcast(oneOf(p, p.indices...)).Add(x) },
	)()
}

func (p *program) statement(depth int) {
	v, i, j := oneOf(p, p.vecs...), oneOf(p, p.ints...), oneOf(p, p.ints...)
	inner := func() { p.block(depth-1, 3) }
	simple := []func(){
		func() { v.Set(p.expression()) },
		func() { v.Set(v.Add(p.expression())) },
		func() { v.Merge(p.operand(), p.operand()) },
		func() { p.place().Set(p.expression()) },
		func() { i.Add(j.Plus(N(1))) },
		func() { i.Set(j) },
		func() { i.Set(oneOf(p, p.indices...).Times(N(4)).Plus(j)) },
		func() { i.IncrementIf(j.Less(i)) },
		func() { // a product that outlives its operand
			product := v.Multiply(p.operand())
			v.Set(p.expression())
			p.place().Set(product.Add(v))
		},
	}
	nested := []func(){
		func() { p.If(i.Less(j), inner) },
		func() { p.IfElse(p.count.Less(N(p.random.IntN(probeCounts))), inner, inner) },
		func() {
			p.For(p.count, func(index Int) {
				p.indices = append(p.indices, index)
				inner()
				p.indices = p.indices[:len(p.indices)-1]
			})
		},
		func() {
			rounds := p.Variable(N(0))
			p.DoWhile(func() Test { inner(); rounds.Add(N(1)); return rounds.Less(N(2)) })
		},
		func() { // copies that outlive what they copy
			oldV, oldI := p.expression().Copy(), p.Variable(i)
			inner()
			v.Set(v.Xor(oldV))
			j.Set(oldI)
		},
	}
	oneOf(p, pick(depth > 0, slices.Concat(simple, nested, nested), simple)...)()
}

func (p *program) block(depth, statements int) {
	for range statements {
		p.statement(depth)
	}
}

func randomPrograms(vecs, ints int) (probes []probe) {
	for seed := range uint64(*programs) {
		probes = append(probes, probe{name: fmt.Sprint("program ", seed), describe: func(r routineArgs) {
			p := &program{routineArgs: r, random: rand.New(rand.NewPCG(seed, 0)), indices: []Int{r.count}}
			for i := range vecs {
				p.vecs = append(p.vecs, r.at(i).Copy())
			}
			for i := range ints {
				p.ints = append(p.ints, r.Variable(r.count.Plus(N(i%3))))
			}
			p.block(3, 10)
			for i, v := range p.vecs {
				r.at(10 + i).Set(v)
			}
			for i, value := range p.ints {
				r.table.SetInt(N(10+i), value)
			}
		}})
	}
	return probes
}

func TestRandomProgramsOnEveryPath(t *testing.T) { check(t, targets, randomPrograms(4, 2)) }

func TestRandomProgramsThatSpill(t *testing.T) {
	neon := slices.IndexFunc(targets, func(t target) bool { return t.path == "NEON" })
	check(t, targets[neon:neon+1], slices.Concat(randomPrograms(15, 21), randomPrograms(24, 32)))
}
