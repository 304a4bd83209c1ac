package kernel

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"

	"github.com/klauspost/cpuid/v2"

	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// ISA names a code path. All paths give the same bits.
type ISA string

// The code paths. Auto stands for the fastest one available.
const (
	Auto     ISA = "auto"
	AVX512   ISA = "avx512"
	AVX2     ISA = "avx2"
	Portable ISA = "portable"
)

// extensions are the CPU features that each path's assembly uses.
var extensions = map[ISA][]cpuid.FeatureID{
	AVX512: {cpuid.AVX, cpuid.AVX512F, cpuid.AVX512BW},
	AVX2:   {cpuid.AVX, cpuid.AVX2},
}

// Available lists the code paths that this build can run on this CPU, fastest first.
func Available() []ISA {
	var paths []ISA
	for _, isa := range []ISA{AVX512, AVX2} {
		if vector.Assembly && cpuid.CPU.Supports(extensions[isa]...) {
			paths = append(paths, isa)
		}
	}
	return append(paths, Portable)
}

// Resolve turns Auto, or the empty ISA, into the fastest available path, and refuses a path
// that cannot run here.
func (isa ISA) Resolve() (ISA, error) {
	available := Available()
	switch {
	case isa == Auto || isa == "":
		return available[0], nil
	case slices.Contains(available, isa):
		return isa, nil
	case isa == AVX512 || isa == AVX2:
		return "", fmt.Errorf("code path %s is not available on this CPU or in this build, which has %v", isa, available)
	}
	return "", fmt.Errorf("unknown code path %q: choose auto, avx512, avx2 or portable", isa)
}

func (isa ISA) path() vector.Path {
	switch isa {
	case AVX512:
		return vector.AVX512
	case AVX2:
		return vector.AVX2
	}
	return vector.Portable
}

// Features lists the CPU extensions found, among those that the code paths use.
func Features() []string {
	var found []string
	for _, feature := range slices.Concat(extensions[AVX2], extensions[AVX512]) {
		if cpuid.CPU.Has(feature) && !slices.Contains(found, feature.String()) {
			found = append(found, feature.String())
		}
	}
	return found
}

// CPUName is the processor's brand name, or its architecture where it reports none.
func CPUName() string { return cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH) }
