package report

import (
	"bytes"
	"io"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"
	"golang.org/x/sync/errgroup"

	"github.com/hpsim/hpsim/batch"
)

const (
	tallyColumn = "tally" // in Parquet only; reading a row needs just this, the parameters and seconds
	schemaName  = "hpsim"
	// A row group ends at either limit. The last one is encoded anew for every save.
	groupRows    = 2048
	groupWindows = 1 << 15
)

// orderedGroup keeps its fields in the order of columns, where a parquet.Group would sort them.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g *orderedGroup) Fields() []parquet.Field { return g.fields }

func (g *orderedGroup) add(name string, node parquet.Node) *orderedGroup {
	if g.Group == nil {
		g.Group = parquet.Group{}
	}
	g.Group[name] = node
	g.fields = append(g.fields, parquet.Group{name: node}.Fields()...)
	return g
}

var scalarNodes = map[Type]parquet.Node{
	Int: parquet.Int(64), Float: parquet.Leaf(parquet.DoubleType), Bool: parquet.Leaf(parquet.BooleanType),
	Text: parquet.Encoded(parquet.String(), &parquet.RLEDictionary),
}

// writerOptions keep to encodings that every reader has.
var writerOptions = sync.OnceValue(func() []parquet.WriterOption {
	nodes := maps.Clone(scalarNodes)
	nodes[Histogram] = parquet.List(new(orderedGroup).add("steps", parquet.Int(64)).add("count", parquet.Int(64)))
	nodes[Course] = parquet.List(windowNode())
	root := new(orderedGroup)
	for _, c := range resultColumns {
		root.add(c.Name, parquet.Optional(nodes[c.Type]))
		if c.Name == secondsColumn { // where format 1 has it
			root.add(tallyColumn, parquet.Optional(parquet.Encoded(parquet.Leaf(parquet.ByteArrayType), &parquet.Plain)))
		}
	}
	return slices.Clip([]parquet.WriterOption{
		parquet.NewSchema(schemaName, root), parquet.Compression(&zstd.Codec{Level: zstd.SpeedFastest}),
		parquet.DataPageVersion(1), parquet.SkipPageBounds(tallyColumn),
	})
})

// encoder writes a file again and again. It keeps each row group compressed in memory and encodes
// only those that changed, so that saving a large sweep costs little more than copying it.
type encoder struct {
	groups []encodedGroup
	// spentOnce is the part of the last write that went into groups that will hardly change again.
	spentOnce time.Duration
}

// rowRef is a row that is cheap to copy and to compare: a tally never changes, but is replaced.
type rowRef struct {
	point *batch.Point
	tally *batch.Tally
}

func refsOf(rows []Row) []rowRef {
	refs := make([]rowRef, len(rows))
	for i := range rows {
		refs[i] = rowRef{&rows[i].Point, rows[i].tally}
	}
	return refs
}

func sameRows(a, b []rowRef) bool {
	return slices.EqualFunc(a, b, func(a, b rowRef) bool { return a.tally == b.tally }) // cells share none
}

type encodedGroup struct {
	rows []rowRef
	file []byte
}

func (e *encoder) write(w io.Writer, metadata map[string]string, rows []rowRef) error {
	if err := e.update(rows); err != nil {
		return err
	}
	writer := parquet.NewGenericWriter[any](w, writerOptions()...)
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		writer.SetKeyValueMetadata(key, metadata[key])
	}
	for _, group := range e.groups {
		part, err := parquet.OpenFile(bytes.NewReader(group.file), int64(len(group.file)))
		if err == nil {
			_, err = writer.WriteRowGroup(part.RowGroups()[0]) // copies the pages as they are
		}
		if err != nil {
			return err
		}
	}
	return writer.Close()
}

// update encodes the groups of rows that changed.
func (e *encoder) update(rows []rowRef) error {
	began, changed := time.Now(), 0
	chunks := splitIntoGroups(rows)
	groups := make([]encodedGroup, len(chunks))
	copy(groups, e.groups)
	var encoding errgroup.Group
	encoding.SetLimit(runtime.GOMAXPROCS(0))
	for i, chunk := range chunks {
		if !sameRows(groups[i].rows, chunk) {
			changed++
			encoding.Go(func() (err error) {
				groups[i], err = encodeGroup(chunk)
				return err
			})
		}
	}
	if err := encoding.Wait(); err != nil {
		return err
	}
	// Work moves through the sweep in order, so of the groups that changed only the last will again.
	e.groups, e.spentOnce = groups, time.Since(began)*time.Duration(max(changed-1, 0))/time.Duration(max(changed, 1))
	return nil
}

func splitIntoGroups(rows []rowRef) (groups [][]rowRef) {
	start, windows := 0, 0
	for r, row := range rows {
		if windows += row.tally.Windows(); r+1-start == groupRows || windows >= groupWindows || r+1 == len(rows) {
			groups, start, windows = append(groups, rows[start:r+1]), r+1, 0
		}
	}
	return groups
}

// encodeGroup makes a Parquet file of one row group.
func encodeGroup(rows []rowRef) (encodedGroup, error) {
	var file bytes.Buffer
	writer := parquet.NewGenericWriter[any](&file, writerOptions()...)
	leaves := writer.ColumnWriters()
	values := make([][]parquet.Value, len(leaves))
	// A few rows at a time make each write worth its overhead, and stay in the cache.
	for few := range slices.Chunk(rows, 32) {
		for _, row := range few {
			appendRow(values, Row{*row.point, row.tally})
		}
		for i, leaf := range leaves {
			if _, err := leaf.WriteRowValues(values[i]); err != nil {
				return encodedGroup{}, err
			}
			values[i] = values[i][:0]
		}
	}
	err := writer.Close()
	return encodedGroup{slices.Clone(rows), bytes.Clone(file.Bytes())}, err
}

// appendRow adds a row to the values of each leaf of the schema.
func appendRow(values [][]parquet.Value, row Row) {
	leaf := 0
	put := func(leaf int, v parquet.Value) { values[leaf] = append(values[leaf], v) }
	for i := range resultColumns {
		c := &resultColumns[i]
		value := c.value(row)
		if c.Type == Course {
			course, _ := value.([]Window)
			leaf = appendCourse(values, leaf, course)
			continue
		}
		if c.Type != Histogram {
			put(leaf, leafValue(value, leaf))
			if leaf++; c.Name == secondsColumn {
				put(leaf, parquet.ByteArrayValue(row.tally.Encode(make([]byte, 0, 256))).Level(0, 1, leaf))
				leaf++
			}
			continue
		}
		bins, _ := value.([]batch.Bin)
		if bins == nil {
			put(leaf, leafValue(nil, leaf))
			put(leaf+1, leafValue(nil, leaf+1))
		}
		// A bin is defined at level 2, inside an optional column and a list, and repeats at level 1.
		for n, bin := range bins {
			put(leaf, parquet.Int64Value(bin.Steps).Level(min(n, 1), 2, leaf))
			put(leaf+1, parquet.Int64Value(bin.Count).Level(min(n, 1), 2, leaf+1))
		}
		leaf += 2
	}
}

func leafValue(value any, leaf int) parquet.Value {
	switch v := value.(type) {
	case int64:
		return parquet.Int64Value(v).Level(0, 1, leaf)
	case float64:
		return parquet.DoubleValue(v).Level(0, 1, leaf)
	case bool:
		return parquet.BooleanValue(v).Level(0, 1, leaf)
	case string:
		return parquet.ByteArrayValue([]byte(v)).Level(0, 1, leaf)
	}
	return parquet.NullValue().Level(0, 0, leaf)
}
