package simd

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// instructionSet is one x86 back end.
type instructionSet struct {
	name      string
	registers int
	open      func(*x86) backend
}

// assemble returns the assembly file of all routines.
func (set instructionSet) assemble(routines []Routine) ([]byte, error) {
	x, to := set.newFile()
	for _, routine := range routines {
		x.function(routine.functionName(set.name), set.choosePins(routine), func() { routine.Describe(&Builder{to: to}) })
	}
	file, err := set.compile(x)
	if err != nil {
		return nil, err
	}
	code, err := printer.NewGoAsm(printer.Config{}).Print(file)
	_, code, _ = bytes.Cut(code, []byte("\n")) // avo's own header
	return append([]byte(header), code...), err
}

func (set instructionSet) newFile() (*x86, backend) {
	x := &x86{Context: build.NewContext(), constants: map[[4]uint32]operand.Mem{}}
	x.ConstraintExpr("!purego")
	return x, set.open(x)
}

// choosePins finds, by trial, how many of a routine's most used arguments fit in registers.
func (set instructionSet) choosePins(routine Routine) []*field {
	try := func(pins []*field) (*x86, *Builder) {
		x, to := set.newFile()
		b := &Builder{to: to}
		x.function(routine.Name, pins, func() { routine.Describe(b) })
		return x, b
	}
	unpinned, b := try(nil)
	pins := slices.DeleteFunc(b.fields, func(f *field) bool { return unpinned.uses[f.offset] == 0 })
	slices.SortStableFunc(pins, func(a, b *field) int { return unpinned.uses[b.offset] - unpinned.uses[a.offset] })
	for ; len(pins) > 0; pins = pins[:len(pins)-1] {
		x, _ := try(pins)
		if _, err := set.compile(x); err == nil {
			break
		}
	}
	return pins
}

// compile allocates registers.
func (set instructionSet) compile(x *x86) (*ir.File, error) {
	file, err := x.Result()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", set.name, err)
	}
	for _, function := range file.Functions() {
		dropCopies(function)
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, fmt.Errorf("%s: %w", set.name, err)
	}
	for _, function := range file.Functions() {
		if err := set.checkRegisters(function); err != nil {
			return nil, err
		}
	}
	return file, nil
}

// checkRegisters catches avo handing out Y16 to Y31, which assemble but need AVX-512.
func (set instructionSet) checkRegisters(function *ir.Function) error {
	for _, instruction := range function.Instructions() {
		for _, r := range instruction.Registers() {
			if r.Kind() == reg.KindVector && int(reg.ToPhysical(r).PhysicalIndex()) >= set.registers {
				return fmt.Errorf("%s needs more than %d vector registers", function.Name, set.registers)
			}
		}
	}
	return nil
}

// dropCopies lets an instruction write straight to the register that its result is copied to
// next, if nothing else mentions that result.
func dropCopies(function *ir.Function) {
	mentions := map[reg.ID]int{}
	for _, instruction := range function.Instructions() {
		for _, r := range instruction.Registers() {
			mentions[r.ID()]++
		}
	}
	var kept []ir.Node
	var previous *ir.Instruction
	for _, node := range function.Nodes {
		current, _ := node.(*ir.Instruction)
		if src, dst, ok := registerCopy(current); ok && previous != nil && mentions[src.ID()] == 2 &&
			slices.Equal(previous.Outputs, []operand.Op{src}) {
			previous.Outputs[0], previous.Operands[len(previous.Operands)-1] = dst, dst
			continue
		}
		kept, previous = append(kept, node), current
	}
	function.Nodes = kept
}

func registerCopy(i *ir.Instruction) (src, dst reg.Register, ok bool) {
	if i == nil || len(i.Operands) != 2 || i.Opcode != "VMOVDQU" && i.Opcode != "VMOVDQU32" {
		return nil, nil, false
	}
	src, fromRegister := i.Operands[0].(reg.Register)
	dst, toRegister := i.Operands[1].(reg.Register)
	return src, dst, fromRegister && toRegister
}
