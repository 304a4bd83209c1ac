// Package columns reads flat columns from a Parquet file that any program may have written.
//
// Programs change types as they please: pandas makes floats of integers with nulls, and a column of
// only nulls may have any type. So a caller names the type it wants, and gets whatever converts to it.
//
// The Parquet library does all the decoding. But it trusts the sizes in a file, and has no option to
// limit them: it allocates whatever a Thrift list, a page or a run of values claims, and doubles its
// buffer for ever on bad LZ4. Go cannot recover from running out of memory, so thrift.go, pages.go
// and decompress.go pass over those sizes first. They yield no values.
package columns

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
)

// File is an open Parquet file. Several goroutines may scan it at once.
type File struct {
	// Trusted says that a checksum vouches for the pages, which then need not be checked.
	Trusted bool

	source *parquet.File
	groups []Group
	rows   int
}

// Group is a run of rows.
type Group struct {
	First, Rows int
	file        *File
	index       int
}

// Open takes the file, and the bytes of its footer.
func Open(r io.ReaderAt, size int64, footer []byte) (*File, error) {
	if _, err := thriftLength(footer); err != nil {
		return nil, fmt.Errorf("its footer: %w", err)
	}
	f := new(File)
	err := guarded(func() (err error) {
		f.source, err = parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
		return err
	})
	if err != nil {
		return nil, err
	}
	// Rows of results compress to more than half a byte each, unless a join has repeated a few.
	// So this bounds memory by the file's size.
	most := 2*size + 1<<14
	for i, group := range f.source.RowGroups() {
		n := group.NumRows()
		if n < 0 || n > most-int64(f.rows) {
			return nil, fmt.Errorf("a row group claims %d rows", n)
		}
		f.groups = append(f.groups, Group{First: f.rows, Rows: int(n), file: f, index: i})
		f.rows += int(n)
	}
	if claimed := f.source.NumRows(); claimed != int64(f.rows) {
		return nil, fmt.Errorf("it claims %d rows, and its row groups %d", claimed, f.rows)
	}
	return f, nil
}

// guarded turns a panic of the Parquet library, which some malformed input causes, into an error.
func guarded(decode func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("malformed Parquet: %v", cause)
		}
	}()
	return decode()
}

// Rows counts the rows of all groups.
func (f *File) Rows() int { return f.rows }

// Groups lists the row groups in order.
func (f *File) Groups() []Group { return f.groups }

// Metadata is the value of a key, or empty.
func (f *File) Metadata(key string) string {
	value, _ := f.source.Lookup(key)
	return value
}

// Has reports whether there is a column of that name with one value in a row.
func (f *File) Has(name string) bool {
	column := f.source.Root().Column(name)
	return column != nil && column.Leaf() && column.MaxRepetitionLevel() == 0
}

// Has is [File.Has].
func (g Group) Has(name string) bool { return g.file.Has(name) }

// Scan calls visit with the value of each row of g, counted from 0, in a column that the file has.
// A value is nil or of the type asked for.
func (g Group) Scan(name string, typ Type, visit func(row int, value any) error) error {
	if g.Rows == 0 {
		return nil
	}
	failed := -1
	err := guarded(func() error {
		column := g.file.source.Root().Column(name)
		if !g.file.Trusted {
			if err := g.checkPages(column); err != nil {
				return err
			}
		}
		convert := converter(column, typ)
		return g.scan(column, func(row int, v parquet.Value) error {
			value, err := convert(v)
			if err == nil {
				err = visit(row, value)
			}
			if err != nil {
				failed = row
			}
			return err
		})
	})
	switch {
	case err == nil:
		return nil
	case failed >= 0:
		return fmt.Errorf("row %d, column %s: %w", g.First+failed+1, name, err)
	}
	return fmt.Errorf("column %s: %w", name, err)
}

func (g Group) scan(column *parquet.Column, visit func(row int, v parquet.Value) error) error {
	reader := parquet.NewColumnChunkValueReader(g.file.source.RowGroups()[g.index].ColumnChunks()[column.Index()])
	defer reader.Close()
	values := make([]parquet.Value, min(g.Rows, 256))
	for row := 0; row < g.Rows; {
		n, err := reader.ReadValues(values[:min(len(values), g.Rows-row)])
		if n == 0 && err == nil {
			err = io.ErrNoProgress
		}
		if err != nil && (!errors.Is(err, io.EOF) || row+n < g.Rows) {
			return err
		}
		for _, v := range values[:n] {
			if err := visit(row, v); err != nil {
				return err
			}
			row++
		}
	}
	return nil
}
