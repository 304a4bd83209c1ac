//go:build !purego

package vector

// Assembly reports whether this build has the AVX2 and AVX-512 paths.
const Assembly = true
