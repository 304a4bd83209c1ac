package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/hpsim/hpsim/batch"
)

// The first hpsim of each format wrote these files, and printed the JSON beside them. Never write them
// again: they stand for the files that users keep.
const (
	format1 = "testdata/format-1"
	format2 = "testdata/format-2"
)

func TestFormat1OpensWhole(t *testing.T) { opensWhole(t, format1, 1) }

func TestFormat2OpensWhole(t *testing.T) {
	opensWhole(t, format2, 2)
	if _, err := Read(format2 + "-sample.parquet"); !errors.Is(err, errSample) {
		t.Errorf("a sample gives %v", err)
	}
}

func opensWhole(t *testing.T, name string, stream int) {
	file := must(Read(name + ".parquet"))
	if file.Stream != stream || !file.Finished || file.Shards != nil || file.Command == "" || file.CPU == "" || file.ISA == "" || file.Version == "" {
		t.Errorf("metadata is %+v", file.metadata())
	}
	var printed bytes.Buffer
	if err := Print(&printed, JSON, Columns(), file.Rows, 0); err != nil {
		t.Fatal(err)
	}
	parse := func(text []byte) (rows []map[string]any) {
		err := json.Unmarshal(text, &rows)
		return must(rows, err)
	}
	got, want := parse(printed.Bytes()), parse(must(os.ReadFile(name+".json")))
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%d rows, want %d", len(got), len(want))
	}
	for r := range want {
		for column, value := range want[r] {
			if !reflect.DeepEqual(got[r][column], value) {
				t.Errorf("row %d: %s is %v, want %v", r, column, got[r][column], value)
			}
		}
	}
}

func TestEveryDamagedByteIsNoticed(t *testing.T) {
	good := must(os.ReadFile(format1 + ".parquet"))
	bad := slices.Clone(good)
	for i := range bad {
		bad[i] ^= 1 << (i % 8)
		if _, err := decode(bytes.NewReader(bad), int64(len(bad))); err == nil {
			t.Fatalf("a flipped bit in byte %d went unnoticed", i)
		}
		bad[i] = good[i]
	}
}

func FuzzDamagedFile(f *testing.F) {
	good := must(os.ReadFile(format1 + ".parquet"))
	end := uint(len(good))
	f.Add(uint(0), uint(0), []byte(nil))
	f.Add(uint(0), end, []byte(parquetMagic))
	f.Add(uint(4), uint(6), []byte("\x15\x00\x15\xfe\xff\xff\xff\x0f")) // a page of 2 GB
	f.Add(end-8, uint(4), []byte("\xff\xff\xff\x7f"))                   // a footer of 2 GB
	f.Add(end/2, uint(512), make([]byte, 512))
	f.Add(end/2, end, []byte(nil))
	f.Add(end, uint(0), good[end-100:])
	f.Add(uint(4), end, []byte(checksumKey+"\x18\x7f\x10\x00\x00\x00"+parquetMagic))
	f.Fuzz(func(t *testing.T, at, remove uint, insert []byte) {
		at = min(at, end)
		content := slices.Concat(good[:at], insert, good[at+min(remove, end-at):])
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decode(bytes.NewReader(content), int64(len(content)))
		runtime.ReadMemStats(&after)
		if intact := bytes.Equal(content, good); intact != (err == nil) {
			t.Errorf("intact: %v, but the error is %v", intact, err)
		}
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 64<<20 {
			t.Errorf("allocated %d bytes", allocated)
		}
	})
}

func TestSealedFileWithOtherColumnsIsRefused(t *testing.T) {
	f := newFolder(t)
	var options []parquet.WriterOption
	for key, value := range new(File).metadata() {
		options = append(options, parquet.KeyValueMetadata(key, value))
	}
	file := must(os.Create(f.path("a")))
	defer file.Close()
	if err := parquet.Write(file, []batch.Bin{{Steps: 1, Count: 2}}, options...); err != nil {
		t.Fatal(err)
	}
	if err := seal(file); err != nil {
		t.Fatal(err)
	}
	f.refusesRun("a", "is damaged", "lacks the columns algorithm, agents")
}
