package tall

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// Chunk is one column of a row group, encoded. Several goroutines may make chunks at once.
type Chunk struct {
	pages []byte
	meta  format.ColumnMetaData // with offsets from the start of pages
	err   error
}

// Run is so many rows with one value: nil, an int64, a float64 or a string.
type Run struct {
	Value any
	Rows  int
}

// OfRuns encodes a column as a dictionary of its values, and runs of their indices.
func OfRuns(runs []Run) Chunk {
	var p page
	var dictionary []byte
	var least, most parquet.Value
	var indices []Run
	index := make(map[any]int)
	for _, run := range runs {
		if p.count(run.Value != nil, run.Rows); run.Value == nil {
			continue
		}
		if _, known := index[run.Value]; !known {
			value := parquet.ValueOf(run.Value)
			if value.Kind() == parquet.ByteArray {
				dictionary = binary.LittleEndian.AppendUint32(dictionary, uint32(len(value.ByteArray())))
			}
			if len(index) == 0 || compare(value, least) < 0 {
				least = value
			}
			if len(index) == 0 || compare(value, most) > 0 {
				most = value
			}
			index[run.Value], dictionary = len(index), value.AppendBytes(dictionary)
		}
		if last := len(indices) - 1; last >= 0 && indices[last].Value == run.Value {
			indices[last].Rows += run.Rows
		} else {
			indices = append(indices, run)
		}
	}
	var c Chunk
	if len(index) == 0 {
		return c.end(&p, format.Plain, least, most)
	}
	c.addPage(dictionary, format.PageHeader{
		Type:                 format.DictionaryPage,
		DictionaryPageHeader: thrift.New(format.DictionaryPageHeader{NumValues: int32(len(index)), Encoding: format.Plain}),
	})
	width := bits.Len(uint(len(index))) // never 0, which some readers fail on
	p.values = []byte{byte(width)}
	for _, run := range indices {
		p.values = appendRun(p.values, run.Rows, index[run.Value], width)
	}
	return c.end(&p, format.RLEDictionary, least, most)
}

func compare(a, b parquet.Value) int {
	switch a.Kind() {
	case parquet.Int64:
		return cmp.Compare(a.Int64(), b.Int64())
	case parquet.Double:
		return cmp.Compare(a.Double(), b.Double())
	}
	return parquet.ByteArrayType.Compare(a, b)
}

// Numbers is so many rows with a value each, where NaN is null. Without Values all are null.
type Numbers struct {
	Values []float64
	Rows   int
}

// OfNumbers encodes a column of booleans, which are 0 or 1, of int64s or of doubles.
func OfNumbers(kind parquet.Kind, parts []Numbers) Chunk {
	var p page
	size := 0
	for _, part := range parts {
		size += 8 * len(part.Values)
	}
	p.values = make([]byte, 0, size)
	least, most := math.Inf(1), math.Inf(-1)
	for _, part := range parts {
		if part.Values == nil {
			p.count(false, part.Rows)
		}
		for _, x := range part.Values {
			if math.IsNaN(x) {
				p.count(false, 1)
				continue
			}
			p.addNumber(kind, x)
			if x < least {
				least = x
			}
			if x > most {
				most = x
			}
		}
	}
	return new(Chunk).end(&p, format.Plain, numberValue(kind, least), numberValue(kind, most))
}

func numberValue(kind parquet.Kind, x float64) parquet.Value {
	switch kind {
	case parquet.Boolean:
		return parquet.BooleanValue(x != 0)
	case parquet.Int64:
		return parquet.Int64Value(int64(x))
	}
	return parquet.DoubleValue(x)
}

// page is a data page of version 1 in the making.
type page struct {
	levels, values []byte
	rows, nulls    int
	run            int // rows that levels still lacks
	runDefined     bool
}

func (p *page) addNumber(kind parquet.Kind, x float64) {
	switch kind {
	case parquet.Boolean:
		bit := (p.rows - p.nulls) % 8
		if bit == 0 {
			p.values = append(p.values, 0)
		}
		p.values[len(p.values)-1] |= byte(x) << bit
	case parquet.Int64:
		p.values = binary.LittleEndian.AppendUint64(p.values, uint64(int64(x)))
	default:
		p.values = binary.LittleEndian.AppendUint64(p.values, math.Float64bits(x))
	}
	p.count(true, 1)
}

func (p *page) count(defined bool, rows int) {
	if defined != p.runDefined {
		p.endRun()
		p.runDefined = defined
	}
	if p.run, p.rows = p.run+rows, p.rows+rows; !defined {
		p.nulls += rows
	}
}

func (p *page) endRun() {
	level := 0
	if p.runDefined {
		level = 1
	}
	p.levels, p.run = appendRun(p.levels, p.run, level, 1), 0
}

// appendRun appends to Parquet's hybrid of runs and packed bits, whose values have that many bits.
func appendRun(b []byte, length, value, width int) []byte {
	if length == 0 {
		return b
	}
	b = binary.AppendUvarint(b, uint64(length)<<1)
	for shift := 0; shift < width; shift += 8 {
		b = append(b, byte(value>>shift))
	}
	return b
}

// end adds the one data page.
func (c *Chunk) end(p *page, encoding format.Encoding, least, most parquet.Value) Chunk {
	p.endRun()
	statistics := format.Statistics{NullCount: int64(p.nulls)}
	if p.nulls < p.rows {
		statistics.MinValue, statistics.MaxValue = bound(least, -1), bound(most, 1)
	}
	c.meta.Codec, c.meta.NumValues, c.meta.Statistics = format.Zstd, int64(p.rows), statistics
	c.meta.Encoding, c.meta.DataPageOffset = plainEncodings, int64(len(c.pages))
	if encoding == format.RLEDictionary {
		c.meta.Encoding = dictionaryEncodings
	}
	data := binary.LittleEndian.AppendUint32(make([]byte, 0, 4+len(p.levels)+len(p.values)), uint32(len(p.levels)))
	c.addPage(append(append(data, p.levels...), p.values...), format.PageHeader{
		Type: format.DataPage,
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues: int32(p.rows), Encoding: encoding, Statistics: statistics,
			DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
		}),
	})
	return *c
}

// bound gives a zero the sign that makes it include both zeros, as the format asks.
func bound(value parquet.Value, sign float64) []byte {
	if value.Kind() == parquet.Double && value.Double() == 0 {
		value = parquet.DoubleValue(math.Copysign(0, sign))
	}
	return value.Bytes()
}

var (
	plainEncodings      = []format.Encoding{format.Plain, format.RLE}
	dictionaryEncodings = []format.Encoding{format.Plain, format.RLE, format.RLEDictionary}
	codec               = &zstd.Codec{Level: zstd.SpeedFastest}
)

func (c *Chunk) addPage(data []byte, header format.PageHeader) {
	compressed, errCompress := codec.Encode(nil, data)
	header.UncompressedPageSize, header.CompressedPageSize = int32(len(data)), int32(len(compressed))
	header.CRC = int32(crc32.ChecksumIEEE(compressed))
	head, errHeader := thrift.Marshal(new(thrift.CompactProtocol), &header)
	c.pages, c.err = append(append(c.pages, head...), compressed...), cmp.Or(c.err, errCompress, errHeader)
	c.meta.TotalUncompressedSize += int64(len(head) + len(data))
	c.meta.TotalCompressedSize = int64(len(c.pages))
}
