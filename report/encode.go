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
	groupRows   = 2048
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

// writerOptions keep to encodings that every reader has.
var writerOptions = sync.OnceValue(func() []parquet.WriterOption {
	nodes := map[Type]parquet.Node{
		Int: parquet.Int(64), Float: parquet.Leaf(parquet.DoubleType), Bool: parquet.Leaf(parquet.BooleanType),
		Text:      parquet.Encoded(parquet.String(), &parquet.RLEDictionary),
		Histogram: parquet.List(new(orderedGroup).add("steps", parquet.Int(64)).add("count", parquet.Int(64))),
	}
	root := new(orderedGroup)
	for _, c := range resultColumns {
		root.add(c.Name, parquet.Optional(nodes[c.Type]))
	}
	root.add(tallyColumn, parquet.Optional(parquet.Encoded(parquet.Leaf(parquet.ByteArrayType), &parquet.Plain)))
	return slices.Clip([]parquet.WriterOption{
		parquet.NewSchema("hpsim", root), parquet.Compression(&zstd.Codec{Level: zstd.SpeedFastest}),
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

type encodedGroup struct {
	tallies []*batch.Tally // stand for the rows: cells share none, and get a new one with each change
	file    []byte
}

func (g *encodedGroup) holds(rows []Row) bool {
	return slices.EqualFunc(g.tallies, rows, func(t *batch.Tally, r Row) bool { return t == r.tally })
}

func (e *encoder) write(w io.Writer, file *File) error {
	if err := e.update(file.Rows); err != nil {
		return err
	}
	writer := parquet.NewGenericWriter[any](w, writerOptions()...)
	metadata := file.metadata()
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

func (e *encoder) update(rows []Row) error {
	began, changed := time.Now(), 0
	chunks := slices.Collect(slices.Chunk(rows, groupRows))
	groups := make([]encodedGroup, len(chunks))
	copy(groups, e.groups)
	var encoding errgroup.Group
	encoding.SetLimit(runtime.GOMAXPROCS(0))
	for i, chunk := range chunks {
		if !groups[i].holds(chunk) {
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

// encodeGroup makes a Parquet file of one row group.
func encodeGroup(rows []Row) (encodedGroup, error) {
	var file bytes.Buffer
	writer := parquet.NewGenericWriter[any](&file, writerOptions()...)
	group := encodedGroup{tallies: make([]*batch.Tally, len(rows))}
	var values parquet.Row
	var tally []byte
	for i := range rows {
		values, group.tallies[i] = values[:0], rows[i].tally
		leaf := 0
		for _, c := range resultColumns {
			if value := c.value(rows[i]); c.Type == Histogram {
				values, leaf = appendHistogram(values, value, leaf), leaf+2
			} else {
				values, leaf = append(values, leafValue(value, leaf)), leaf+1
			}
		}
		tally = rows[i].tally.Encode(tally[:0])
		values = append(values, parquet.ByteArrayValue(tally).Level(0, 1, leaf))
		if _, err := writer.WriteRows([]parquet.Row{values}); err != nil {
			return encodedGroup{}, err
		}
	}
	err := writer.Close()
	group.file = bytes.Clone(file.Bytes())
	return group, err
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

// appendHistogram fills two leaves, steps and count. A bin is defined at level 2, inside an
// optional column and a list, and repeats at level 1.
func appendHistogram(values parquet.Row, histogram any, leaf int) parquet.Row {
	bins, _ := histogram.([]batch.Bin)
	if len(bins) == 0 {
		return append(values, leafValue(nil, leaf), leafValue(nil, leaf+1))
	}
	for i, bin := range bins {
		values = append(values, parquet.Int64Value(bin.Steps).Level(min(i, 1), 2, leaf))
	}
	for i, bin := range bins {
		values = append(values, parquet.Int64Value(bin.Count).Level(min(i, 1), 2, leaf+1))
	}
	return values
}
