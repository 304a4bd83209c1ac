package simd

// Vec is 32 bits in each lane. It names a place, not a snapshot: one that comes from a Buffer is
// read each time it is used, and Set writes to it.
type Vec struct {
	to backend
	at handle
}

// Const is the same bits in every lane.
func (b *Builder) Const(bits uint32) Vec { return Vec{b.to, b.to.constant(bits)} }

// Zero is a new variable that starts at 0.
func (b *Builder) Zero() Vec { return b.Const(0).Copy() }

// Copy is a new variable, held in a register, that starts as v.
func (v Vec) Copy() Vec { return v.unary(duplicate) }

// Set overwrites v.
func (v Vec) Set(w Vec) { v.to.assign(v.at, w.at) }

// And is v & w.
func (v Vec) And(w Vec) Vec { return v.binary(and, w) }

// AndNot is v &^ w.
func (v Vec) AndNot(w Vec) Vec { return v.binary(andNot, w) }

// Or is v | w.
func (v Vec) Or(w Vec) Vec { return v.binary(or, w) }

// Xor is v ^ w.
func (v Vec) Xor(w Vec) Vec { return v.binary(xor, w) }

// Add is v + w, wrapping around.
func (v Vec) Add(w Vec) Vec { return v.binary(add, w) }

// Subtract is v - w, wrapping around.
func (v Vec) Subtract(w Vec) Vec { return v.binary(subtract, w) }

// Multiply is v × w, wrapping around.
func (v Vec) Multiply(w Vec) Vec { return v.binary(multiply, w) }

// ShiftLeft is v << bits.
func (v Vec) ShiftLeft(bits int) Vec { return Vec{v.to, v.to.shift(shiftLeft, v.at, bits)} }

// ShiftRight is v >> bits, filling with zeros.
func (v Vec) ShiftRight(bits int) Vec { return Vec{v.to, v.to.shift(shiftRight, v.at, bits)} }

// RotateLeft is v rotated by bits.
func (v Vec) RotateLeft(bits int) Vec { return Vec{v.to, v.to.shift(rotateLeft, v.at, bits)} }

// Bit is 1 << (v % 32).
func (v Vec) Bit() Vec { return v.unary(singleBit) }

// OnesCount is the number of bits set in v.
func (v Vec) OnesCount() Vec { return v.unary(onesCount) }

// Unopposed has each bit set where v has no other: it is all ones for 0, v for a single bit, and else 0.
//
// v has at most one bit if it shares none with v-1, and the greater of the two is v unless that is 0.
func (v Vec) Unopposed() Vec { return v.unary(unopposed) }

func (v Vec) unary(op unaryOp) Vec          { return Vec{v.to, v.to.unary(op, v.at)} }
func (v Vec) binary(op binaryOp, w Vec) Vec { return Vec{v.to, v.to.binary(op, v.at, w.at)} }

// Update sets v to f(v, a, b), where f uses only And, AndNot, Or and Xor on its arguments.
// On AVX-512 that is one instruction, and on NEON the fewest that can do it.
func (v Vec) Update(a, b Vec, f func(v, a, b Vec) Vec) {
	fused, ok := v.to.(ternaryBackend)
	if !ok {
		v.Set(f(v, a, b))
		return
	}
	column := func(bits uint8) Vec { return Vec{truthTable{}, bits} }
	fused.ternary(f(column(0xf0), column(0xcc), column(0xaa)).at.(uint8), v.at, a.at, b.at)
}

// OrAnd is v |= a & b.
func (v Vec) OrAnd(a, b Vec) {
	v.Update(a, b, func(v, a, b Vec) Vec { return v.Or(a.And(b)) })
}

// Merge copies the bits of mask from w into v.
func (v Vec) Merge(mask, w Vec) {
	v.Update(mask, w, func(v, mask, w Vec) Vec { return v.Xor(v.Xor(w).And(mask)) })
}

// truthTable evaluates a boolean function on all eight inputs at once.
type truthTable struct{ backend }

func (truthTable) binary(op binaryOp, a, b handle) handle {
	x, y := a.(uint8), b.(uint8)
	table, ok := map[binaryOp]uint8{and: x & y, andNot: x &^ y, or: x | y, xor: x ^ y}[op]
	if !ok {
		panic("simd: Update takes only boolean operations")
	}
	return table
}

// Cond is true or false in each lane.
type Cond struct {
	to backend
	at handle
}

// IsZero holds where v is 0.
func (v Vec) IsZero() Cond { return Cond{v.to, v.to.compare(isZero, v.at, nil)} }

// NonZero holds where v is not 0.
func (v Vec) NonZero() Cond { return Cond{v.to, v.to.compare(nonZero, v.at, nil)} }

// Less holds where v < w as signed numbers.
func (v Vec) Less(w Vec) Cond { return Cond{v.to, v.to.compare(less, v.at, w.at)} }

// Keep is v where c holds and 0 elsewhere.
func (c Cond) Keep(v Vec) Vec { return Vec{c.to, c.to.keep(c.at, v.at)} }

// Choose is then where c holds and otherwise elsewhere.
func (c Cond) Choose(then, otherwise Vec) Vec {
	return Vec{c.to, c.to.choose(c.at, then.at, otherwise.at)}
}

// OrWhere is v |= w in the lanes where c holds. v must be in a register.
func (v Vec) OrWhere(c Cond, w Vec) { v.to.orWhere(c.at, v.at, w.at) }

// Any tests whether c holds in some lane.
func (c Cond) Any() Test { return Test{c.to.anyLane(c.at)} }
