package exact

import "math"

// HalfWidth is half the width of the 95% interval of a mean of n ≥ 2 values.
func HalfWidth(sd float64, n int64) float64 { return studentT(n-1) * sd / math.Sqrt(float64(n)) }

var studentTable = [...]float64{
	12.7062047, 4.30265273, 3.18244631, 2.77644511, 2.57058184, 2.44691185,
	2.36462425, 2.30600414, 2.26215716, 2.22813885, 2.20098516, 2.17881283,
	2.16036866, 2.14478669, 2.13144955, 2.1199053, 2.10981558, 2.10092204,
	2.09302405, 2.08596345, 2.07961384, 2.07387307, 2.06865761, 2.06389856,
	2.05953855, 2.05552944, 2.05183052, 2.04840714, 2.04522964, 2.04227246,
}

// studentT is the 97.5% quantile of Student's t, to a relative 1e-7. A general quantile function
// takes longer than a small cell's trials, and its last digits differ between builds.
func studentT(degrees int64) float64 {
	if degrees <= int64(len(studentTable)) {
		return studentTable[degrees-1]
	}
	// The Cornish-Fisher expansion around the normal quantile z, in powers of 1/degrees.
	const (
		z  = 1.959963984540054
		z2 = z * z
		g1 = z * (z2 + 1) / 4
		g2 = z * ((5*z2+16)*z2 + 3) / 96
		g3 = z * (((3*z2+19)*z2+17)*z2 - 15) / 384
		g4 = z * ((((79*z2+776)*z2+1482)*z2-1920)*z2 - 945) / 92160
	)
	v := float64(degrees)
	return z + (g1+(g2+(g3+g4/v)/v)/v)/v
}
