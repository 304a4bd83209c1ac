// The tests of package simd build this together with the routines that they generate. It runs each
// on the path given as its argument, and prints what comes out wrong.
package main

import (
	"bytes"
	_ "embed"
	"encoding/gob"
	"fmt"
	"log"
	"os"
	"slices"
)

// What generated code needs of package vector.
const Lanes = 32

type (
	Word    [Lanes]uint32
	Scratch []uint32
	Path    string
	Block   struct {
		Path  Path
		Lanes int
	}
)

// arguments has all that any routine takes.
type arguments struct {
	Words   []Word
	Table   []uint32
	Count   int
	Scratch Scratch
	Lanes64 []struct {
		Floats [16]float64
		Longs  [16]uint64
	}
}

// The type of every routine converts to one of these.
type (
	arguments32 struct {
		Words   []Word
		Table   []uint32
		Count   int
		Scratch Scratch
	}
	arguments64 struct {
		Floats []float64
		Longs  []uint64
		Count  int
	}
)

func inLanes32(routine func(*arguments32, Block)) func(*arguments, Block) {
	return func(a *arguments, b Block) { routine(&arguments32{a.Words, a.Table, a.Count, a.Scratch}, b) }
}

// inLanes64 runs a routine once for each vector of lanes.
func inLanes64(routine func(*arguments64, Block)) func(*arguments, Block) {
	return func(a *arguments, b Block) {
		width := map[Path]int{"Portable": 1, "AVX2": 4, "NEON": 4, "AVX512": 8}[b.Path]
		for lanes := range slices.Chunk(a.Lanes64, width) {
			vectors := arguments64{Count: a.Count}
			for i := range len(lanes[0].Floats) * width {
				vectors.Floats = append(vectors.Floats, lanes[i%width].Floats[i/width])
				vectors.Longs = append(vectors.Longs, lanes[i%width].Longs[i/width])
			}
			routine(&vectors, Block{b.Path, 1})
			for i := range vectors.Floats {
				lanes[i%width].Floats[i/width], lanes[i%width].Longs[i/width] = vectors.Floats[i], vectors.Longs[i]
			}
		}
	}
}

//go:embed trials.gob
var encoded []byte

func run(routine int, path Path, a arguments) arguments {
	a.Words, a.Table, a.Scratch = slices.Clone(a.Words), slices.Clone(a.Table), make(Scratch, len(a.Words)*Lanes)
	a.Lanes64 = slices.Clone(a.Lanes64)
	routines[routine](&a, Block{path, Lanes})
	return a
}

func difference(got, want arguments) string {
	for w := range want.Words {
		for lane, bits := range want.Words[w] {
			if got.Words[w][lane] != bits {
				return fmt.Sprintf("word %d of lane %d is %#x, want %#x", w, lane, got.Words[w][lane], bits)
			}
		}
	}
	for i, entry := range want.Table {
		if got.Table[i] != entry {
			return fmt.Sprintf("entry %d is %#x, want %#x", i, got.Table[i], entry)
		}
	}
	for lane, values := range want.Lanes64 {
		if got.Lanes64[lane] != values {
			return fmt.Sprintf("lane %d is %v, want %v", lane, got.Lanes64[lane], values)
		}
	}
	return ""
}

func main() {
	var trials []struct {
		Name          string
		Routine       int
		Before, After *arguments // without After, the portable path decides
	}
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&trials); err != nil {
		log.Fatal(err)
	}
	path, status := Path(os.Args[1]), 0
	if path != "Portable" && !slices.Contains(Assembled, path) {
		log.Fatal("this build lacks ", path)
	}
	for _, t := range trials {
		if t.After == nil {
			t.After = new(run(t.Routine, "Portable", *t.Before))
		}
		if problem := difference(run(t.Routine, path, *t.Before), *t.After); problem != "" {
			fmt.Printf("%s: %s\n", t.Name, problem)
			status = 1
		}
	}
	os.Exit(status)
}
