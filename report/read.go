package report

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"runtime"
	"time"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/sync/errgroup"

	"github.com/hpsim/hpsim/batch"
)

// Read loads a results file. A run may be writing it meanwhile. All errors match [ErrRefused].
func Read(path string) (*File, error) {
	// Opening a named pipe would hang.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, refuse("%s is not a regular file", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, refuse("cannot read %s: %w", path, withoutPath(err))
	}
	defer f.Close()
	size, err := f.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, refuse("cannot read %s: %w", path, withoutPath(err))
	}
	file, err := decode(f, size)
	if err != nil {
		return nil, refuse("%s %w", path, err)
	}
	return file, nil
}

// withoutPath strips the system call and the path from an error whose context names the file.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func decode(r io.ReaderAt, size int64) (*File, error) {
	if err := verify(r, size); err != nil {
		return nil, err
	}
	file := new(File)
	if err := guarded(func() error { return file.decode(r, size) }); err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return file, nil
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

func (f *File) decode(r io.ReaderAt, size int64) error {
	source, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	err = f.setMetadata(func(key string) string { value, _ := source.Lookup(key); return value })
	if err != nil {
		return err
	}
	var total int64
	for _, group := range source.RowGroups() {
		// Even identical tallies compress to more than this, so it bounds memory by the file's size.
		const maxRowsPerByte = 2
		if n := group.NumRows(); n < 0 || n > maxRowsPerByte*size-total {
			return fmt.Errorf("a row group claims %d rows", n)
		}
		total += group.NumRows()
	}
	f.Rows = make([]Row, total)
	var decoding errgroup.Group
	decoding.SetLimit(runtime.GOMAXPROCS(0))
	rest := f.Rows
	for _, group := range source.RowGroups() {
		rows := rest[:group.NumRows()]
		rest = rest[len(rows):]
		decoding.Go(func() error { return guarded(func() error { return decodeGroup(group, rows) }) })
	}
	return decoding.Wait()
}

func decodeGroup(group parquet.RowGroup, rows []Row) error {
	for i := range parameters {
		if err := decodeParameter(group, &parameters[i], rows); err != nil {
			return err
		}
	}
	worked := make([]time.Duration, len(rows))
	err := scanColumn(group, secondsColumn, func(r int, v parquet.Value) error {
		worked[r] = time.Duration(math.Round(v.Double() * 1e9))
		return nil
	})
	if err != nil {
		return err
	}
	return scanColumn(group, tallyColumn, func(r int, v parquet.Value) (err error) {
		rows[r].tally, err = batch.DecodeTally(v.Bytes(), worked[r])
		return err
	})
}

// decodeParameter needs the parameters before p to be set, as they say where it has an effect.
func decodeParameter(group parquet.RowGroup, p *batch.Parameter, rows []Row) error {
	if _, stored := group.Schema().Lookup(p.Column); !stored && isLater(p.Column) {
		value := defaultOf(p)
		for r := range rows {
			if p.Value(rows[r].Point) != nil {
				_ = p.Set(&rows[r].Point, value) // it has the parameter's type
			}
		}
		return nil
	}
	var previous parquet.Value
	var value any // shared by a run of rows, which saves an allocation for each
	return scanColumn(group, p.Column, func(r int, v parquet.Value) error {
		if !parquet.Equal(v, previous) {
			previous, value = v.Clone(), goValue(v)
		}
		return p.Set(&rows[r].Point, value)
	})
}

func goValue(v parquet.Value) any {
	switch {
	case v.IsNull():
		return nil
	case v.Kind() == parquet.Int64:
		return v.Int64()
	case v.Kind() == parquet.Double:
		return v.Double()
	}
	return v.String()
}

// scanColumn calls visit with each row's value, which is valid only during the call.
func scanColumn(group parquet.RowGroup, name string, visit func(row int, v parquet.Value) error) error {
	leaf, ok := group.Schema().Lookup(name)
	if !ok {
		return fmt.Errorf("column %s is missing", name)
	}
	reader := parquet.NewColumnChunkValueReader(group.ColumnChunks()[leaf.ColumnIndex])
	defer reader.Close()
	rows := int(group.NumRows())
	values := make([]parquet.Value, min(rows, 256))
	for row := 0; row < rows; {
		n, err := reader.ReadValues(values[:min(len(values), rows-row)])
		if n == 0 && err == nil {
			err = io.ErrNoProgress
		}
		if err != nil && (!errors.Is(err, io.EOF) || row+n < rows) {
			return fmt.Errorf("column %s: %w", name, err)
		}
		for _, v := range values[:n] {
			if err := visit(row, v); err != nil {
				return fmt.Errorf("column %s: %w", name, err)
			}
			row++
		}
	}
	return nil
}
