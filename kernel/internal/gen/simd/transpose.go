package simd

// transpose swaps rows and columns within each 16 bytes of four vectors. The instructions interleave
// the low or the high halves of each 16 bytes of two vectors, in pieces of 32 or 64 bits.
func transpose[Op, V any](v [4]V, apply func(op Op, a, b V) V, low32, high32, low64, high64 Op) [4]V {
	low01, high01 := apply(low32, v[0], v[1]), apply(high32, v[0], v[1])
	low23, high23 := apply(low32, v[2], v[3]), apply(high32, v[2], v[3])
	return [4]V{
		apply(low64, low01, low23), apply(high64, low01, low23),
		apply(low64, high01, high23), apply(high64, high01, high23),
	}
}
