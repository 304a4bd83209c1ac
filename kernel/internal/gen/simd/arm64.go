package simd

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/kernel/internal/gen/simd/machine"
)

type register = machine.Register

// arm64 is the scalar half of the NEON back end: integers, addresses and branches. It emits every
// operation in full, and leaves it to package machine to share, hoist and drop the parts.
//
// An Int is a register or a Go int.
type arm64 struct {
	machine.Function
	jumps
	entry           []machine.Instruction // runs once, before the loop over the lanes
	args, firstLane register
	words           []register // the addresses that move on with the lanes
	counters        []register // of the vectors so far
}

// arm64Place is an element of an array, or its start. The index is read when the element is.
type arm64Place struct {
	kind  fieldKind
	base  register
	index Int
}

// arm64Test holds if a comparison of two Ints meets a condition code.
type arm64Test struct {
	condition string
	a         register
	b         handle
}

// assembleNEON returns the assembly file of all routines.
func assembleNEON(routines []Routine) ([]byte, error) {
	file := []byte(header + "\n//go:build !purego\n\n#include \"textflag.h\"\n")
	for _, routine := range routines {
		x, name := &arm64{}, routine.functionName("NEON")
		x.function(func() { routine.Describe(&Builder{to: neon{x}}) })
		if err := x.Compile(arm64CPU); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		file = append(file, x.text(name)...)
	}
	return file, nil
}

// function emits one routine as a loop over the vectors of a block.
func (x *arm64) function(body func()) {
	x.jumps = jumps{to: x}
	x.args = x.atEntry(loadOp(machine.Integer, "MOVD r+0(FP), R{d}"), 0)
	lanes := x.atEntry(loadOp(machine.Integer, "MOVD lanes+8(FP), R{d}"), 0)
	x.firstLane = x.atEntry(rMOVI, 0)
	x.doWhile(func() handle {
		body()
		for _, address := range x.words {
			x.intUpdate(intAdd, address, neonBytes)
		}
		for _, count := range x.counters {
			x.intUpdate(intAdd, count, 1)
		}
		x.intUpdate(intAdd, x.firstLane, neonLanes)
		return x.intCompare(less, x.firstLane, lanes)
	})
	x.Code = slices.Concat(x.entry, x.Code)
}

func (x *arm64) text(name string) string {
	frame := "NOSPLIT, $0"
	if x.Slots > 0 {
		frame = fmt.Sprint("$", (x.Slots+1)*slotBytes)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\nTEXT ·%s(SB), %s-16\n", name, frame)
	for _, i := range x.Code {
		if i.Kind == machine.Label {
			fmt.Fprintf(&text, "\n%s:\n", i.Label)
		} else {
			fmt.Fprintf(&text, "\t%s\n", strings.Join(arm64Lines(i), "\n\t"))
		}
	}
	return text.String() + "\tRET\n"
}

// write emits an instruction with the immediate n.
func (x *arm64) write(op machine.Op, n int, out []register, in ...register) {
	if op.Form == "" {
		panic("simd: the NEON back end has no instruction for this operation")
	}
	x.Code = append(x.Code, machine.Instruction{Op: op, N: n, Out: out, In: in})
}

// emit is write to a new register.
func (x *arm64) emit(op machine.Op, n int, in ...register) register {
	result := x.New(op.Class)
	x.write(op, n, []register{result}, in...)
	return result
}

func (x *arm64) atEntry(op machine.Op, n int, in ...register) register {
	result := x.New(op.Class)
	x.entry = append(x.entry, machine.Instruction{Op: op, N: n, Out: []register{result}, In: in})
	return result
}

func (x *arm64) intConstant(n int) handle { return n }
func (x *arm64) intCopy(a handle) handle  { return x.emit(rMOV, 0, x.intRegister(a)) }

func (x *arm64) intField(f *field) handle {
	if f.kind == intField {
		return x.atEntry(rLDR, f.offset, x.args)
	}
	return x.atEntry(rLDR, f.offset+8, x.args)
}

func (x *arm64) vectorsBefore() handle {
	x.counters = append(x.counters, x.atEntry(rMOVI, 0))
	return x.counters[len(x.counters)-1]
}

func (x *arm64) intRegister(a handle) register {
	if n, known := a.(int); known {
		return x.emit(rMOVI, n)
	}
	return a.(register)
}

func (x *arm64) plus(a register, n int) register {
	if n == 0 {
		return a
	}
	return x.emit(rADDI, n, a)
}

func (x *arm64) intUpdate(op intOp, dst, a handle) {
	x.write(rMOV, 0, []register{dst.(register)}, x.intResult(op, dst.(register), a))
}

func (x *arm64) intResult(op intOp, a register, b handle) register {
	n, known := b.(int)
	switch {
	case op == intSet || known && op == intMultiply && n == 0:
		return x.intRegister(b)
	case known && op == intAdd:
		return x.plus(a, n)
	case known && op == intSubtract:
		return x.plus(a, -n)
	case known && op == intMultiply && n == 1:
		return a
	case known && op == intMultiply && n&(n-1) == 0:
		return x.emit(rLSLI, bits.TrailingZeros(uint(n)), a)
	}
	return x.emit(map[intOp]machine.Op{intAdd: rADD, intSubtract: rSUB, intMultiply: rMUL}[op], 0, a, x.intRegister(b))
}

func (x *arm64) intCompare(op compareOp, a, b handle) handle {
	return arm64Test{map[compareOp]string{equal: "EQ", less: "LT"}[op], x.intRegister(a), b}
}

// comparison sets the flags for t. It becomes one Op with the instruction that reads them, so that
// nothing can come in between. Its operands follow those that the other has.
func (t arm64Test) comparison(others ...register) (form string, in []register) {
	a := 'a' + rune(len(others))
	if n, known := t.b.(int); known {
		return fmt.Sprintf("CMP $%d, R{%c}; ", n, a), append(others, t.a)
	}
	return fmt.Sprintf("CMP R{%c}, R{%c}; ", a+1, a), append(others, t.a, t.b.(register))
}

func (x *arm64) incrementIf(test, dst handle) {
	t := test.(arm64Test)
	compare, in := t.comparison(dst.(register))
	x.write(integerOp(compare+"CINC "+t.condition+", R{a}, R{d}"), 0, []register{dst.(register)}, in...)
}

func (x *arm64) control(kind machine.Kind, form, label string, in ...register) {
	x.Code = append(x.Code, machine.Instruction{Op: machine.Op{Form: form, Kind: kind}, Label: label, In: in})
}

func (x *arm64) label(name string) { x.control(machine.Label, "", name) }
func (x *arm64) jump(label string) { x.control(machine.Jump, "B {label}", label) }

func (x *arm64) jumpIf(test handle, outcome bool, label string) {
	t := test.(arm64Test)
	if !outcome {
		t.condition = map[string]string{"EQ": "NE", "NE": "EQ", "LT": "GE"}[t.condition]
	}
	if short, ok := map[string]string{"EQ": "CBZ", "NE": "CBNZ"}[t.condition]; ok && t.b == 0 {
		x.control(machine.Branch, short+" R{a}, {label}", label, t.a)
		return
	}
	compare, in := t.comparison()
	x.control(machine.Branch, compare+"B"+t.condition+" {label}", label, in...)
}

func (x *arm64) array(f *field) handle {
	base := x.atEntry(rLDR, f.offset, x.args)
	if f.kind == wordsField {
		x.words = append(x.words, base)
	}
	return arm64Place{kind: f.kind, base: base}
}

func (x *arm64) element(array handle, index Int) handle {
	place := array.(arm64Place)
	place.index = index
	return place
}

func (x *arm64) tail(array handle, from Int) handle {
	return arm64Place{kind: array.(arm64Place).kind, base: x.pointer(x.element(array, from))}
}

// address is where an element lies, as a register and an offset that is at least 0 and below reach,
// a power of two.
func (x *arm64) address(element handle, reach int) (base register, offset int) {
	place := element.(arm64Place)
	size := place.kind.elementBytes(neonBytes)
	if n, known := place.index.Known(); known {
		offset = n * size & (reach - 1)
		return x.plus(place.base, n*size-offset), offset
	}
	return x.emit(rADDLSL, bits.TrailingZeros(uint(size)), place.base, x.intRegister(place.index.at)), 0
}

// How far the offset in a load or store goes.
const (
	wordReach       = 1 << 14
	wordPairReach   = 1 << 8
	vectorPairReach = 1 << 10
)

func (x *arm64) pointer(element handle) register {
	base, _ := x.address(element, 1)
	return base
}

func (x *arm64) loadInt(element handle) handle {
	base, offset := x.address(element, wordReach)
	return x.emit(rLDRW, offset, base)
}

func (x *arm64) storeInt(element, a handle) {
	base, offset := x.address(element, wordReach)
	x.write(rSTRW, offset, nil, base, x.intRegister(a))
}
