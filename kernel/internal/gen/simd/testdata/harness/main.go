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

// arguments converts to the type of every routine.
type arguments struct {
	Words   []Word
	Table   []uint32
	Count   int
	Scratch Scratch
}

//go:embed trials.gob
var encoded []byte

func run(routine int, path Path, a arguments) arguments {
	a.Words, a.Table, a.Scratch = slices.Clone(a.Words), slices.Clone(a.Table), make(Scratch, len(a.Words)*Lanes)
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
