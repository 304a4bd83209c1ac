// Package machine turns instructions on any number of virtual registers into instructions on a
// CPU's own. It does for other architectures what avo does for x86, and knows no instruction set:
// a back end describes each instruction as an Op, and prints the result.
//
// A register may be written many times, but the first write must come before every read on every
// way through the code. A loop is a jump back to a label, and is entered only from the line above it.
package machine

import "slices"

// Class is a kind of register.
type Class int

// The classes.
const (
	Integer Class = iota
	Vector
	classes
)

func (c Class) String() string { return [classes]string{"integer", "vector"}[c] }

// Register is a virtual register until Compile replaces it with the number of a real one.
type Register int

// Kind is what an instruction does, as far as moving or dropping it is concerned.
type Kind int

// The kinds.
const (
	Pure   Kind = iota // its results depend only on its operands
	Copy               // its result is its operand
	Load               // reads memory
	Store              // writes memory
	Label              // marks a place
	Jump               // goes to a label
	Branch             // may go to a label
)

// Reuse says which operand an instruction overwrites with its result. The allocator tries to give
// both one register. Where it cannot, the back end prints a move first.
type Reuse int

// The ways to reuse an operand.
const (
	ReusesNone  Reuse = iota
	ReusesFirst       // the result never gets the register of another operand
	ReusesAny         // the instruction has a variant for each operand
)

// Op is an instruction without its operands.
type Op struct {
	// Form and Bits are for the back end: how to print the instruction, and how to encode it.
	Form string
	Bits uint32

	Kind  Kind
	Class Class // of its results
	Reuse Reuse
}

// Instruction is an Op with its operands.
type Instruction struct {
	Op
	Out, In []Register
	N       int // an immediate operand
	Label   string
}

func (i Instruction) isControl() bool  { return i.Kind >= Label }
func (i Instruction) isConstant() bool { return i.Kind == Pure && len(i.In) == 0 }

// Fusion replaces Outer, when any one of its operands comes from Inner, by Fused. That takes the
// other operands of Outer, and then those of Inner with its immediate.
type Fusion struct{ Outer, Inner, Fused Op }

// CPU is what Compile needs to know of an architecture.
type CPU struct {
	Free [classes][]Register // the registers to hand out
	Move [classes]Op
	// Spill and Reload write and read the stack slot whose number is their immediate.
	Spill, Reload [classes]Op
	Fusions       []Fusion
}

// Function is the code of one function.
type Function struct {
	Code []Instruction
	// Slots is the number of stack slots in use, each of which can hold any register.
	Slots int

	class []Class // of each virtual register
}

// New returns an unused virtual register.
func (f *Function) New(class Class) Register {
	f.class = append(f.class, class)
	return Register(len(f.class) - 1)
}

// Compile improves the code and gives it real registers.
func (f *Function) Compile(cpu *CPU) error {
	for at, i := range f.Code { // operands get rewritten in place, so they cannot be shared
		f.Code[at].In, f.Code[at].Out = slices.Clone(i.In), slices.Clone(i.Out)
	}
	f.optimize(cpu)
	return f.allocate(cpu)
}

// rename replaces every register.
func (f *Function) rename(to func(Register) Register) {
	for _, i := range f.Code {
		replace(i.In, to)
		replace(i.Out, to)
	}
}

func replace(registers []Register, to func(Register) Register) {
	for at, r := range registers {
		registers[at] = to(r)
	}
}

// labels finds the place of each label.
func (f *Function) labels() map[string]int {
	places := map[string]int{}
	for at, i := range f.Code {
		if i.Kind == Label {
			places[i.Label] = at
		}
	}
	return places
}

// loop runs from the place of a label to that of a jump back to it.
type loop struct{ top, bottom int }

// loops lists inner loops before those around them.
func (f *Function) loops() (loops []loop) {
	labels := f.labels()
	for at, i := range f.Code {
		if i.isControl() && labels[i.Label] < at {
			loops = append(loops, loop{labels[i.Label], at})
		}
	}
	return loops
}
