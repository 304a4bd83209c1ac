package columns

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const oldDictionary = format.PlainDictionary //nolint:staticcheck // deprecated, but files of Parquet 1.0 have it

var errPage = errors.New("a page is malformed")

// checkPages makes sure that decoding a column of g takes no more memory than its rows need.
func (g Group) checkPages(column *parquet.Column) error {
	source := g.file.source
	chunk := &source.Metadata().RowGroups[g.index].Columns[column.Index()].MetaData
	start, length := chunk.DataPageOffset, chunk.TotalCompressedSize
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	if start < 0 || length < 0 || length > source.Size()-start {
		return errors.New("it lies outside the file")
	}
	rest := make([]byte, length)
	if _, err := source.ReadAt(rest, start); err != nil {
		return err
	}
	// The library decodes every group with the codec of the first.
	p := page{codec: source.Metadata().RowGroups[0].Columns[column.Index()].MetaData.Codec, optional: column.MaxDefinitionLevel() > 0}
	for left := g.Rows; len(rest) > 0; {
		n, err := thriftLength(rest)
		if err != nil {
			return err
		}
		p.header = format.PageHeader{}
		if err := thrift.Unmarshal(new(thrift.CompactProtocol), rest[:n], &p.header); err != nil {
			return err
		}
		size := int(p.header.CompressedPageSize)
		if size < 0 || size > len(rest)-n {
			return errPage
		}
		p.body, rest = rest[n:][:size], rest[n+size:]
		values, err := p.check(left)
		if err != nil {
			return err
		}
		left -= values
	}
	return nil
}

type page struct {
	codec    format.CompressionCodec
	optional bool // it has definition levels
	header   format.PageHeader
	body     []byte
}

// check returns the number of rows in the page, which may be at most so many.
func (p *page) check(most int) (rows int, err error) {
	var levels, data []byte
	var encoding format.Encoding
	switch size := int(p.header.UncompressedPageSize); p.header.Type {
	case format.DictionaryPage:
		h := &p.header.DictionaryPageHeader.V
		data, err = decompress(p.codec, p.body, size)
		if err == nil && (int(h.NumValues) > len(data) || h.Encoding != format.Plain && h.Encoding != oldDictionary) {
			err = errPage
		}
		return 0, err
	case format.DataPage:
		h := &p.header.DataPageHeader.V
		rows, encoding = int(h.NumValues), h.Encoding
		if data, err = decompress(p.codec, p.body, size); err == nil && p.optional {
			if len(data) < 4 || int64(binary.LittleEndian.Uint32(data)) > int64(len(data)-4) || h.DefinitionLevelEncoding != format.RLE {
				return 0, errPage
			}
			end := 4 + binary.LittleEndian.Uint32(data)
			levels, data = data[4:end], data[end:]
		}
	case format.DataPageV2:
		h := &p.header.DataPageHeaderV2.V
		rows, encoding = int(h.NumValues), h.Encoding
		from, to := int(h.RepetitionLevelsByteLength), int(h.RepetitionLevelsByteLength)+int(h.DefinitionLevelsByteLength)
		if from < 0 || to < from || to > len(p.body) || h.NumNulls > h.NumValues {
			return 0, errPage
		}
		if levels, data = p.body[from:to], p.body[to:]; !h.IsCompressed.Valid || h.IsCompressed.V {
			data, err = decompress(p.codec, data, size-to)
		}
	default:
		return 0, errPage
	}
	if err != nil {
		return 0, err
	}
	if rows < 0 || rows > most || !runsFit(levels, 1, rows) {
		return 0, errPage
	}
	return rows, checkValues(encoding, data, rows)
}

func checkValues(encoding format.Encoding, data []byte, rows int) error {
	switch encoding {
	case format.Plain, format.ByteStreamSplit: // no larger when decoded
	case oldDictionary, format.RLEDictionary:
		if len(data) > 0 && !runsFit(data[1:], uint64(data[0]), rows) {
			return errPage
		}
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		s := skimmer{rest: data}
		s.varint() // the size of a block
		s.varint() // the miniblocks in it
		if s.varint() > uint64(rows) {
			return errPage
		}
	default:
		return fmt.Errorf("the encoding %v is not supported: write the file with default options", encoding)
	}
	return nil
}

// runsFit reports whether run-length encoded values of that many bits are about as many as rows.
func runsFit(data []byte, width uint64, rows int) bool {
	const padding = 1024 // writers fill up their last block of packed values
	s := skimmer{rest: data}
	for left := uint64(rows) + padding; len(s.rest) > 0; {
		header := s.varint()
		count, bytes := header>>1, (width+7)/8
		if count == 0 {
			continue
		}
		if header&1 == 1 && count <= left {
			count, bytes = 8*count, count*width
		}
		if count > left {
			return false
		}
		left -= count
		s.skip(min(bytes, uint64(len(s.rest))))
	}
	return !s.failed
}
