package simd

import (
	"sync"

	"github.com/hpsim/hpsim/kernel/internal/gen/simd/machine"
)

// formula computes a boolean function of the three inputs of Update.
type formula struct {
	op       machine.Op
	operands []*formula // none: it is an input
	input    int
	table    uint8
	// delay is the longest chain of instructions from the first input, which a loop often carries
	// from round to round. It is negative if that input is not read.
	delay int
}

// shortestFormulas has, for each truth table, a formula with the fewest NEON instructions.
var shortestFormulas = sync.OnceValue(func() (best [256]*formula) {
	const unread = -100
	bySize := [][]*formula{{{input: 0, table: 0xf0}, {input: 1, table: 0xcc, delay: unread}, {input: 2, table: 0xaa, delay: unread}}}
	for _, input := range bySize[0] {
		best[input.table] = input
	}
	for size, known := 1, 3; known < len(best); size++ {
		var found [256]*formula
		try := func(table uint8, op machine.Op, operands ...*formula) {
			delay := unread
			for _, operand := range operands {
				delay = max(delay, operand.delay+1)
			}
			if best[table] == nil && (found[table] == nil || max(delay, 0) < max(found[table].delay, 0)) {
				found[table] = &formula{op: op, operands: operands, table: table, delay: delay}
			}
		}
		for _, a := range bySize[size-1] {
			try(^a.table, vMVN, a)
		}
		for sizeA := range size {
			for _, a := range bySize[sizeA] {
				for _, b := range bySize[size-1-sizeA] {
					try(a.table&b.table, vAND, a, b)
					try(a.table|b.table, vORR, a, b)
					try(a.table^b.table, vEOR, a, b)
					try(a.table&^b.table, vBIC, a, b)
					try(a.table|^b.table, vORN, a, b)
				}
			}
		}
		eachTriple(bySize, size-1, func(a, b, c *formula) { try(a.table&^c.table|b.table&c.table, vSELECT, a, b, c) })
		bySize = append(bySize, nil)
		for table, f := range found {
			if f != nil {
				best[table], bySize[size] = f, append(bySize[size], f)
				known++
			}
		}
	}
	return best
})

// eachTriple visits every three formulas that have the given size together.
func eachTriple(bySize [][]*formula, size int, visit func(a, b, c *formula)) {
	for sizeA := range size + 1 {
		for sizeB := range size + 1 - sizeA {
			for _, a := range bySize[sizeA] {
				for _, b := range bySize[sizeB] {
					for _, c := range bySize[size-sizeA-sizeB] {
						visit(a, b, c)
					}
				}
			}
		}
	}
}
