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
	NEON     ISA = "neon"
	Portable ISA = "portable"
)

// codePath is what an ISA runs, and the CPU features that its assembly uses.
type codePath struct {
	isa      ISA
	path     vector.Path
	features []cpuid.FeatureID
	// baseline is set where Go itself needs those features. Under Windows cpuid cannot see NEON.
	baseline bool
}

// codePaths has the fastest first.
var codePaths = []codePath{
	{isa: AVX512, path: vector.AVX512, features: []cpuid.FeatureID{cpuid.AVX, cpuid.AVX512F, cpuid.AVX512BW}},
	{isa: AVX2, path: vector.AVX2, features: []cpuid.FeatureID{cpuid.AVX, cpuid.AVX2}},
	{isa: NEON, path: vector.NEON, features: []cpuid.FeatureID{cpuid.ASIMD}, baseline: true},
}

func (p codePath) built() bool { return slices.Contains(vector.Assembled, p.path) }

// Available lists the code paths that this build can run on this CPU, fastest first.
func Available() []ISA {
	var paths []ISA
	for _, p := range codePaths {
		if p.built() && (p.baseline || cpuid.CPU.Supports(p.features...)) {
			paths = append(paths, p.isa)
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
	case isa.path() != vector.Portable:
		return "", fmt.Errorf("code path %s is not available on this CPU or in this build, which has %v", isa, available)
	}
	return "", fmt.Errorf("unknown code path %q: choose auto, avx512, avx2, neon or portable", isa)
}

func (isa ISA) path() vector.Path {
	for _, p := range codePaths {
		if p.isa == isa {
			return p.path
		}
	}
	return vector.Portable
}

// Features lists the CPU extensions found, among those that the code paths use.
func Features() []string {
	var found []string
	for _, p := range slices.Backward(codePaths) {
		for _, feature := range p.features {
			if (cpuid.CPU.Has(feature) || p.baseline && p.built()) && !slices.Contains(found, feature.String()) {
				found = append(found, feature.String())
			}
		}
	}
	return found
}

// CPUName is the processor's brand name, or its architecture where it reports none.
func CPUName() string { return cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH) }
