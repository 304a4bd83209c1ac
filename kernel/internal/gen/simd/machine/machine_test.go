package machine

import (
	"strings"
	"testing"
)

// The random programs of package simd test that compiled code computes the right thing. These test
// that it is short, and the errors.

var (
	constant = Op{Form: "constant"}
	load     = Op{Form: "load", Kind: Load}
	add      = Op{Form: "add"}
	move     = Op{Form: "move", Kind: Copy}
	store    = Op{Form: "store", Kind: Store}
)

type builder struct{ Function }

func (b *builder) emit(op Op, n int, in ...Register) Register {
	r := b.New(Integer)
	b.Code = append(b.Code, Instruction{Op: op, N: n, Out: []Register{r}, In: in})
	return r
}

func (b *builder) do(i Instruction) { b.Code = append(b.Code, i) }

// compiled lists the instructions, or gives the error.
func (b *builder) compiled(registers ...Register) string {
	if err := b.Compile(&CPU{
		Free: [classes][]Register{registers}, Move: [classes]Op{move},
		Spill: [classes]Op{{Form: "spill", Kind: Store}}, Reload: [classes]Op{{Form: "reload", Kind: Load}},
	}); err != nil {
		return err.Error()
	}
	var forms []string
	for _, i := range b.Code {
		forms = append(forms, i.Form)
	}
	return strings.Join(forms, " ")
}

// sumInALoop repeats sum += 1+1, and then stores that and a value from before.
func sumInALoop() *builder {
	b := &builder{}
	idle, sum := b.emit(load, 0), b.emit(move, 0, b.emit(load, 1))
	b.do(Instruction{Op: Op{Form: "loop:", Kind: Label}, Label: "loop"})
	b.emit(add, 0, sum, idle) // unused
	step := b.emit(add, 0, b.emit(constant, 1), b.emit(constant, 1))
	b.do(Instruction{Op: move, Out: []Register{sum}, In: []Register{b.emit(add, 0, sum, step)}})
	b.do(Instruction{Op: Op{Form: "repeat", Kind: Branch}, Label: "loop", In: []Register{sum}})
	b.do(Instruction{Op: store, In: []Register{sum, idle}})
	return b
}

func TestALoopKeepsOnlyWhatItNeeds(t *testing.T) {
	for want, registers := range map[string][]Register{
		"load load constant add loop: add repeat store":              {0, 1, 2},
		"load spill load constant add loop: add repeat reload store": {0, 1},
		"an instruction needs more than the 1 integer registers":     {0},
	} {
		if got := sumInALoop().compiled(registers...); got != want {
			t.Errorf("with %d registers: %s\nwant %s", len(registers), got, want)
		}
	}
}

func TestAValueFromASkippedBranchIsRefused(t *testing.T) {
	b := &builder{}
	b.do(Instruction{Op: Op{Kind: Branch}, Label: "skip"})
	value := b.emit(load, 0)
	b.do(Instruction{Op: Op{Kind: Label}, Label: "skip"})
	b.do(Instruction{Op: store, In: []Register{value}})
	if got := b.compiled(0, 1); !strings.Contains(got, "outside the branch") {
		t.Error(got)
	}
}
