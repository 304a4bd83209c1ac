package simd

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hpsim/hpsim/kernel/internal/gen/simd/machine"
)

// In the form of an instruction, {d} and {e} stand for the numbers of the registers that it writes,
// {a}, {b} and {c} for those that it reads, and {n} for its immediate.

// The vector instructions that Go's assembler lacks, in Arm's syntax and with all operands 0. The
// registers go, in the order of the form, to bits 0, 5 and 16. A test disassembles each.
var (
	vBIC     = encoded(0x4e601c00, "bic v{d}.16b, v{a}.16b, v{b}.16b")
	vORN     = encoded(0x4ee01c00, "orn v{d}.16b, v{a}.16b, v{b}.16b")
	vMVN     = encoded(0x6e205800, "mvn v{d}.16b, v{a}.16b")
	vMUL     = encoded(0x4ea09c00, "mul v{d}.4s, v{a}.4s, v{b}.4s")
	vMLA     = accumulating(encoded(0x4ea09400, "mla v{d}.4s, v{b}.4s, v{c}.4s"))
	vUSHL    = encoded(0x6ea04400, "ushl v{d}.4s, v{a}.4s, v{b}.4s")
	vCMGT    = encoded(0x4ea03400, "cmgt v{d}.4s, v{a}.4s, v{b}.4s")
	vCMEQ0   = encoded(0x4ea09800, "cmeq v{d}.4s, v{a}.4s, #0")
	vUMAXP   = encoded(0x6ea0a400, "umaxp v{d}.4s, v{a}.4s, v{b}.4s")
	vUADDLP8 = encoded(0x6e202800, "uaddlp v{d}.8h, v{a}.16b")
	vUADDLP4 = encoded(0x6e602800, "uaddlp v{d}.4s, v{a}.8h")
	vMOVI    = encoded(0x4f000400, "movi v{d}.4s, #{n}") // up to 255
)

// The vector instructions that Go's assembler has, in its syntax.
var (
	vMOV     = machine.Op{Form: "VMOV V{a}.B16, V{d}.B16", Kind: machine.Copy, Class: machine.Vector}
	vONES    = vectorOp("VMOVI $255, V{d}.B16")
	vAND     = vectorOp("VAND V{b}.B16, V{a}.B16, V{d}.B16")
	vORR     = vectorOp("VORR V{b}.B16, V{a}.B16, V{d}.B16")
	vEOR     = vectorOp("VEOR V{b}.B16, V{a}.B16, V{d}.B16")
	vADD     = vectorOp("VADD V{b}.S4, V{a}.S4, V{d}.S4")
	vSUB     = vectorOp("VSUB V{b}.S4, V{a}.S4, V{d}.S4")
	vUMAX    = vectorOp("VUMAX V{b}.S4, V{a}.S4, V{d}.S4")
	vSHL     = vectorOp("VSHL ${n}, V{a}.S4, V{d}.S4")
	vUSHR    = vectorOp("VUSHR ${n}, V{a}.S4, V{d}.S4")
	vUSRA    = accumulating(vectorOp("VUSRA ${n}, V{b}.S4, V{d}.S4"))
	vSRI     = accumulating(vectorOp("VSRI ${n}, V{b}.S4, V{d}.S4"))
	vCMTST   = vectorOp("VCMTST V{b}.S4, V{a}.S4, V{d}.S4")
	vNONZERO = vectorOp("VCMTST V{a}.S4, V{a}.S4, V{d}.S4")
	vCNT     = vectorOp("VCNT V{a}.B16, V{d}.B16")
	vADDV    = vectorOp("VADDV V{a}.S4, V{d}")
	vZIP1S   = vectorOp("VZIP1 V{b}.S4, V{a}.S4, V{d}.S4")
	vZIP2S   = vectorOp("VZIP2 V{b}.S4, V{a}.S4, V{d}.S4")
	vZIP1D   = vectorOp("VZIP1 V{b}.D2, V{a}.D2, V{d}.D2")
	vZIP2D   = vectorOp("VZIP2 V{b}.D2, V{a}.D2, V{d}.D2")

	// vSELECT takes the bits of b where c is set, and else those of a. It is printed as whichever of
	// selectForms overwrites the right operand.
	vSELECT     = machine.Op{Form: "select", Class: machine.Vector, Reuse: machine.ReusesAny}
	selectForms = []string{
		"VBIT V{c}.B16, V{b}.B16, V{d}.B16", "VBIF V{c}.B16, V{a}.B16, V{d}.B16", "VBSL V{a}.B16, V{b}.B16, V{d}.B16",
	}

	vLDR  = loadOp(machine.Vector, "FMOVQ {n}(R{a}), F{d}")
	vLDP  = loadOp(machine.Vector, "FLDPQ {n}(R{a}), (F{d}, F{e})")
	vLD1R = loadOp(machine.Vector, "VLD1R (R{a}), [V{d}.S4]")
	vSTR  = storeOp("FMOVQ F{b}, {n}(R{a})")
	vSTP  = storeOp("FSTPQ (F{b}, F{c}), {n}(R{a})")
)

// The integer instructions. Go's assembler builds an immediate that does not fit in R27.
var (
	rMOV     = machine.Op{Form: "MOVD R{a}, R{d}", Kind: machine.Copy}
	rMOVI    = integerOp("MOVD ${n}, R{d}")
	rADD     = integerOp("ADD R{b}, R{a}, R{d}")
	rADDI    = integerOp("ADD ${n}, R{a}, R{d}")
	rADDLSL  = integerOp("ADD R{b}<<{n}, R{a}, R{d}")
	rSUB     = integerOp("SUB R{b}, R{a}, R{d}")
	rMUL     = integerOp("MUL R{b}, R{a}, R{d}")
	rMADD    = integerOp("MADD R{c}, R{a}, R{b}, R{d}")
	rORR     = integerOp("ORR R{b}, R{a}, R{d}")
	rLSL     = integerOp("LSL R{b}, R{a}, R{d}")
	rLSLI    = integerOp("LSL ${n}, R{a}, R{d}")
	rLOWHALF = integerOp("FMOVD F{a}, R{d}")

	rLDR  = loadOp(machine.Integer, "MOVD {n}(R{a}), R{d}")
	rLDRW = loadOp(machine.Integer, "MOVWU {n}(R{a}), R{d}")
	rLDPW = loadOp(machine.Integer, "LDPW {n}(R{a}), (R{d}, R{e})")
	rSTRW = storeOp("MOVW R{b}, {n}(R{a})")
)

// slotBytes is the size of a stack slot. The link register takes the place of one, at 0(RSP).
const slotBytes = 16

var arm64CPU = &machine.CPU{
	Free: [...][]machine.Register{
		// R18 belongs to macOS and Windows, R27 to Go's assembler, and R28 to R30 hold the goroutine,
		// the frame pointer and the return address. Go expects no vector register to be preserved.
		machine.Integer: registersBelow(27, 18),
		machine.Vector:  registersBelow(32),
	},
	Move:   [...]machine.Op{rMOV, vMOV},
	Spill:  [...]machine.Op{storeOp("MOVD R{a}, {slot}(RSP)"), storeOp("FMOVQ F{a}, {slot}(RSP)")},
	Reload: [...]machine.Op{loadOp(machine.Integer, "MOVD {slot}(RSP), R{d}"), loadOp(machine.Vector, "FMOVQ {slot}(RSP), F{d}")},
	Fusions: []machine.Fusion{
		{Outer: vADD, Inner: vMUL, Fused: vMLA},
		{Outer: vADD, Inner: vUSHR, Fused: vUSRA},
		{Outer: vNONZERO, Inner: vAND, Fused: vCMTST},
		{Outer: rADD, Inner: rLSLI, Fused: rADDLSL},
		{Outer: rADD, Inner: rMUL, Fused: rMADD},
	},
}

func registersBelow(limit machine.Register, except ...machine.Register) (registers []machine.Register) {
	for r := range limit {
		if !slices.Contains(except, r) {
			registers = append(registers, r)
		}
	}
	return registers
}

func integerOp(form string) machine.Op { return machine.Op{Form: form} }
func vectorOp(form string) machine.Op  { return machine.Op{Form: form, Class: machine.Vector} }
func storeOp(form string) machine.Op   { return machine.Op{Form: form, Kind: machine.Store} }

func loadOp(class machine.Class, form string) machine.Op {
	return machine.Op{Form: form, Kind: machine.Load, Class: class}
}

// encodings collects the encoded instructions for their test.
var encodings []machine.Op

func encoded(bits uint32, form string) machine.Op {
	op := machine.Op{Form: form, Bits: bits, Class: machine.Vector}
	encodings = append(encodings, op)
	return op
}

// accumulating marks an instruction whose result register must start as {a}.
func accumulating(op machine.Op) machine.Op {
	op.Reuse = machine.ReusesFirst
	return op
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

// arm64Lines is an instruction with real registers in Go's syntax.
func arm64Lines(i machine.Instruction) (lines []string) {
	if i.Reuse != machine.ReusesNone {
		reused := slices.Index(i.In, i.Out[0])
		if reused < 0 {
			lines, reused = arm64Lines(machine.Instruction{Op: vMOV, Out: i.Out, In: i.In}), 0
		}
		if i.Op == vSELECT {
			i.Form = selectForms[reused]
		}
	}
	text, word := arm64Fill(i)
	if i.Bits != 0 {
		text = fmt.Sprintf("WORD $%#08x // %s", word, text)
	}
	return append(lines, strings.Split(text, "; ")...)
}

// arm64Fill puts the operands into an instruction's form, and into its bits if it is encoded.
func arm64Fill(i machine.Instruction) (text string, word uint32) {
	word, registers := i.Bits, 0
	text = placeholder.ReplaceAllStringFunc(i.Form, func(name string) string {
		switch name {
		case "{label}":
			return i.Label
		case "{slot}":
			return strconv.Itoa((i.N + 1) * slotBytes)
		case "{n}":
			word |= uint32(i.N)>>5<<16 | uint32(i.N)&31<<5
			return strconv.Itoa(i.N)
		}
		operands, first := i.In, byte('a')
		if name[1] >= 'd' {
			operands, first = i.Out, 'd'
		}
		r := operands[name[1]-first]
		if i.Bits != 0 {
			word |= uint32(r) << []int{0, 5, 16}[registers]
			registers++
		}
		return strconv.Itoa(int(r))
	})
	return text, word
}
