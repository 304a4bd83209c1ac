package simd

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2 plays 8 lanes at a time.
type avx2 struct{ *x86 }

func newAVX2(x *x86) backend {
	x.vectorBytes, x.newVector, x.move = 32, x.YMM, x.VMOVDQU
	x.insert = func(ops ...operand.Op) { x.VINSERTI128(ops[0], ops[1], ops[2], ops[3]) }
	x.extract = three(x.VEXTRACTI128)
	x.spread = x.VBROADCASTI128
	return avx2{x}
}

// laneMask is all ones in the lanes where a Cond holds or, as AVX2 cannot compare for
// inequality, where it does not.
type laneMask struct {
	bits     operand.Op
	inverted bool
}

func (x avx2) binary(op binaryOp, a, b handle) handle {
	switch op {
	case andNot:
		return x.emit(three(x.VPANDN), b, a)
	case subtract:
		return x.emit(x.VPSUBD, a, b)
	}
	return x.commute(map[binaryOp]instruction{
		and: three(x.VPAND), or: three(x.VPOR), xor: three(x.VPXOR), add: x.VPADDD, multiply: x.VPMULLD,
	}[op], a, b)
}

func (x avx2) shift(op shiftOp, a handle, bits int) handle {
	if op == rotateLeft {
		return x.binary(or, x.shift(shiftLeft, a, bits), x.shift(shiftRight, a, 32-bits))
	}
	return x.emit(map[shiftOp]instruction{shiftLeft: x.VPSLLD, shiftRight: x.VPSRLD}[op], a, operand.U8(bits))
}

func (x avx2) unary(op unaryOp, a handle) handle {
	switch op {
	case singleBit:
		return x.emit(x.VPSLLVD, x.constant(1), x.binary(and, a, x.constant(31)))
	case onesCount:
		return x.onesCount(x, a)
	case unopposed:
		less := x.binary(add, a, x.constant(math.MaxUint32))
		return x.keep(x.compare(isZero, x.binary(and, less, a), nil), x.emit(x.VPMAXUD, less, a))
	}
	return x.duplicate(a)
}

func (x avx2) compare(op compareOp, a, b handle) handle {
	if op == less {
		return laneMask{bits: x.emit(x.VPCMPGTD, b, a)}
	}
	return laneMask{x.emit(x.VPCMPEQD, a, x.constant(0)), op == nonZero}
}

func (x avx2) keep(cond, a handle) handle {
	mask := cond.(laneMask)
	if mask.inverted {
		return x.binary(andNot, a, mask.bits)
	}
	if ones, made := x.constants[[4]uint32{math.MaxUint32, math.MaxUint32, math.MaxUint32, math.MaxUint32}]; made && a == ones {
		return x.duplicate(mask.bits)
	}
	return x.binary(and, a, mask.bits)
}

func (x avx2) choose(cond, then, otherwise handle) handle {
	mask := cond.(laneMask)
	if mask.inverted {
		then, otherwise = otherwise, then
	}
	result := x.newVector()
	x.VPBLENDVB(mask.bits, then.(operand.Op), x.register(otherwise), result)
	return result
}

func (x avx2) orWhere(cond, dst, a handle) { x.assign(dst, x.binary(or, dst, x.keep(cond, a))) }

// laneBits has a bit for each lane where cond holds.
func (x avx2) laneBits(cond handle) reg.GPVirtual {
	mask, bits := cond.(laneMask), x.GP64()
	x.VMOVMSKPS(mask.bits, bits.As32())
	if mask.inverted {
		x.XORL(operand.U32(0xff), bits.As32())
	}
	return bits
}

func (x avx2) anyLane(cond handle) handle {
	bits := x.laneBits(cond).As32()
	x.TESTL(bits, bits)
	return ifNotEqual
}

func (x avx2) recordLanes(cond, dst handle) { x.orLanes(x.laneBits(cond), dst) }
