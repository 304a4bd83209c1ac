package machine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// roundsPerLoop is a guess, by which the instructions in a loop outweigh those around it.
const roundsPerLoop = 6

// allocator colours the graph of conflicts in the manner of Chaitin and Briggs. What finds no
// register lives on the stack, and the rest is tried again.
type allocator struct {
	*Function
	cpu *CPU
	// brief registers carry a spilled one through a single instruction, so spilling them gains nothing.
	brief set
}

func (f *Function) allocate(cpu *CPU) error {
	a := allocator{f, cpu, set{}}
	for {
		g, err := f.conflicts()
		if err != nil {
			return err
		}
		a.coalesce(g)
		colours, left := a.colour(g)
		if len(left) == 0 {
			f.rename(func(r Register) Register { return colours[r] })
			return nil
		}
		for _, r := range left {
			if a.brief.has(r) {
				return fmt.Errorf("an instruction needs more than the %d %s registers", len(cpu.Free[f.class[r]]), f.class[r])
			}
		}
		a.spill(left)
	}
}

// weights guesses how often each instruction runs.
func (f *Function) weights() []float64 {
	weights := slices.Repeat([]float64{1}, len(f.Code))
	for _, l := range f.loops() {
		for at := l.top; at <= l.bottom; at++ {
			weights[at] *= roundsPerLoop
		}
	}
	return weights
}

// coalesce makes one register of two wherever that saves a move, in inner loops first.
func (a allocator) coalesce(g graph) {
	var moves []int
	weights := a.weights()
	for at, i := range a.Code {
		if i.Kind == Copy {
			weights[at] *= 2 // before an instruction that may have other operands to reuse
		}
		if i.Kind == Copy || i.Reuse != ReusesNone {
			moves = append(moves, at)
		}
	}
	slices.SortStableFunc(moves, func(x, y int) int { return cmp.Compare(weights[y], weights[x]) })

	mergedInto := map[Register]Register{}
	final := func(r Register) Register {
		for next, ok := mergedInto[r]; ok; next, ok = mergedInto[r] {
			r = next
		}
		return r
	}
	for _, at := range moves {
		i := a.Code[at]
		out, operands := final(i.Out[0]), slices.Clone(i.In)
		if i.Reuse != ReusesAny {
			operands = operands[:1]
		}
		replace(operands, final)
		free := slices.IndexFunc(operands, func(r Register) bool { return !g[out].has(r) })
		if free < 0 || slices.Contains(operands, out) {
			continue
		}
		in := operands[free]
		g.merge(in, out)
		mergedInto[out] = in
		if !a.brief.has(out) {
			delete(a.brief, in)
		}
	}
	a.rename(final)
	a.Code = slices.DeleteFunc(a.Code, func(i Instruction) bool { return i.Kind == Copy && i.Out[0] == i.In[0] })
}

// spillCosts is the weight of the instructions that spilling each register would add.
func (a allocator) spillCosts() []float64 {
	costs, definition := make([]float64, len(a.class)), a.definitions()
	for at, weight := range a.weights() {
		for _, r := range slices.Concat(a.Code[at].In, a.Code[at].Out) {
			switch {
			case a.brief.has(r):
				costs[r] = math.Inf(1)
			case definition[r] != nil && definition[r].isConstant():
				costs[r] += weight / 2
			default:
				costs[r] += weight
			}
		}
	}
	return costs
}

// order takes registers out of the graph one by one. It prefers those with so few conflicts left
// that they are sure to get a colour, and else takes the one that is best to spill.
func (a allocator) order(g graph) (order []Register) {
	costs, degree, taken := a.spillCosts(), make([]int, len(g)), make([]bool, len(g))
	take := func(r Register) { order, taken[r] = append(order, r), true }
	easy := func(r Register) bool { return degree[r] < len(a.cpu.Free[a.class[r]]) }
	var hard []Register
	for r := range Register(len(g)) {
		if degree[r] = len(g[r]); easy(r) {
			take(r)
		} else {
			hard = append(hard, r)
		}
	}
	for next := 0; next < len(g); next++ {
		if next == len(order) {
			hard = slices.DeleteFunc(hard, func(r Register) bool { return taken[r] })
			take(slices.MinFunc(hard, func(x, y Register) int {
				return cmp.Compare(costs[x]/float64(degree[x]), costs[y]/float64(degree[y]))
			}))
		}
		before := len(order)
		for other := range g[order[next]] {
			if degree[other]--; !taken[other] && easy(other) {
				take(other)
			}
		}
		slices.Sort(order[before:]) // the output must not depend on the order of a map
	}
	return order
}

// colour finds a real register for each virtual one, but for those left over.
func (a allocator) colour(g graph) (colours map[Register]Register, left []Register) {
	colours = map[Register]Register{}
	for _, r := range slices.Backward(a.order(g)) {
		var inUse uint64
		for other := range g[r] {
			if colour, ok := colours[other]; ok {
				inUse |= 1 << colour
			}
		}
		free := a.cpu.Free[a.class[r]]
		if at := slices.IndexFunc(free, func(colour Register) bool { return inUse>>colour&1 == 0 }); at >= 0 {
			colours[r] = free[at]
		} else {
			left = append(left, r)
		}
	}
	return colours, left
}

// spill gives registers a stack slot each, and loads and stores them around every instruction that
// mentions them. A constant is made again instead.
func (a allocator) spill(registers []Register) {
	definition, reload := a.definitions(), map[Register]Instruction{}
	for _, r := range registers {
		if d := definition[r]; d != nil && d.isConstant() {
			reload[r] = Instruction{Op: d.Op, N: d.N}
		} else {
			reload[r] = Instruction{Op: a.cpu.Reload[a.class[r]], N: a.Slots}
			a.Slots++
		}
	}
	var code []Instruction
	for _, i := range a.Code {
		if i.isConstant() && reload[i.Out[0]].Op == i.Op {
			continue
		}
		var stores []Instruction
		carriers := map[Register]Register{}
		carry := func(r Register, written bool) Register {
			load, spilled := reload[r]
			if !spilled {
				return r
			}
			carrier, loaded := carriers[r]
			if !loaded {
				carrier = a.New(a.class[r])
				carriers[r], a.brief[carrier] = carrier, struct{}{}
			}
			if written {
				stores = append(stores, Instruction{Op: a.cpu.Spill[a.class[r]], In: []Register{carrier}, N: load.N})
			} else if !loaded {
				load.Out = []Register{carrier}
				code = append(code, load)
			}
			return carrier
		}
		replace(i.In, func(r Register) Register { return carry(r, false) })
		replace(i.Out, func(r Register) Register { return carry(r, true) })
		code = append(append(code, i), stores...)
	}
	a.Code = code
}
