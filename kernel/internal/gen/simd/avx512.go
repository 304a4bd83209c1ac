package simd

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// avx512 plays 16 lanes at a time, with a Cond in a mask register. It keeps to the F and BW
// extensions, which every AVX-512 CPU from Skylake on has.
type avx512 struct{ *x86 }

func newAVX512(x *x86) backend {
	x.vectorBytes, x.newVector = 64, x.ZMM
	x.move = func(src, dst operand.Op) { x.VMOVDQU32(src, dst) }
	x.insert, x.extract = x.VINSERTI32X4, x.VEXTRACTI32X4
	x.spread = func(src, dst operand.Op) { x.VBROADCASTI32X4(src, dst) }
	return avx512{x}
}

func (x avx512) binary(op binaryOp, a, b handle) handle {
	switch op {
	case andNot:
		return x.emit(x.VPANDND, b, a)
	case subtract:
		return x.emit(x.VPSUBD, a, b)
	}
	return x.commute(map[binaryOp]instruction{
		and: x.VPANDD, or: x.VPORD, xor: x.VPXORD, add: x.VPADDD, multiply: x.VPMULLD,
	}[op], a, b)
}

func (x avx512) ternary(truthTable uint8, dst, a, b handle) {
	result := x.register(dst)
	x.VPTERNLOGD(operand.U8(truthTable), b.(operand.Op), x.register(a), result)
	if operand.IsMem(dst.(operand.Op)) {
		x.assign(dst, result)
	}
}

func (x avx512) shift(op shiftOp, a handle, bits int) handle {
	return x.emit(map[shiftOp]instruction{shiftLeft: x.VPSLLD, shiftRight: x.VPSRLD, rotateLeft: x.VPROLD}[op], a, operand.U8(bits))
}

func (x avx512) unary(op unaryOp, a handle) handle {
	switch op {
	case singleBit:
		return x.emit(x.VPROLVD, x.constant(1), a)
	case onesCount:
		return x.onesCount(x, a)
	case unopposed:
		less, atMostOne, result := x.register(x.binary(add, a, x.constant(math.MaxUint32))), x.K(), x.newVector()
		x.VPTESTNMD(a.(operand.Op), less, atMostOne)
		x.VPMAXUD_Z(a.(operand.Op), less, atMostOne, result)
		return result
	}
	return x.duplicate(a)
}

func (x avx512) compare(op compareOp, a, b handle) handle {
	mask := x.K()
	switch op {
	case less:
		x.VPCMPGTD(a.(operand.Op), x.register(b), mask)
	case isZero:
		v := x.register(a)
		x.VPTESTNMD(v, v, mask)
	case nonZero:
		v := x.register(a)
		x.VPTESTMD(v, v, mask)
	}
	return mask
}

func (x avx512) keep(cond, a handle) handle {
	result := x.newVector()
	x.VMOVDQU32_Z(a.(operand.Op), cond.(operand.Op), result)
	return result
}

// choose merges into a copy. Avo takes VPBLENDMD to read its destination, which would keep a
// new register alive all the way up from the start of the routine.
func (x avx512) choose(cond, then, otherwise handle) handle {
	result := x.duplicate(otherwise)
	x.VMOVDQU32(then.(operand.Op), cond.(operand.Op), result)
	return result
}

func (x avx512) orWhere(cond, dst, a handle) {
	x.VPORD(a.(operand.Op), dst.(operand.Op), cond.(operand.Op), dst.(operand.Op))
}

func (x avx512) anyLane(cond handle) handle {
	x.KORTESTW(cond.(operand.Op), cond.(operand.Op))
	return ifNotEqual
}

func (x avx512) recordLanes(cond, dst handle) {
	bits := x.GP64()
	x.KMOVW(cond.(operand.Op), bits.As32())
	x.orLanes(bits, dst)
}
