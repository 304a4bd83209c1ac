package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/hpsim/hpsim/batch"
)

// Format is a way to print rows.
type Format string

// Table is for people. CSV and JSON hold every digit, but CSV has no histograms.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
)

// Record is a row that can be printed, such as a [Row].
type Record interface {
	// Value is nil or has the column's Type. Several goroutines may call it at once.
	Value(column string) any
}

// Print writes the given columns of rows. A table is folded to fit width characters, unless that is 0.
func Print[R Record](w io.Writer, format Format, columns []Column, rows []R, width int) error {
	switch format {
	case Table:
		return printTable(w, columns, rows, width)
	case CSV:
		return printCSV(w, columns, rows)
	case JSON:
		return printJSON(w, columns, rows)
	}
	return refuse("unknown format %q: choose table, csv or json", format)
}

// chunkRows is the number of rows that one goroutine formats at a time.
const chunkRows = 128

// printChunks writes in order what format makes of each chunk of n rows. For tiny cells,
// formatting costs as much as simulating, so it is spread over the CPUs too.
func printChunks(w io.Writer, n int, format func(b []byte, from, to int) []byte) error {
	lanes := min(runtime.GOMAXPROCS(0), (n+chunkRows-1)/chunkRows)
	// A token passes from lane to lane, carrying the right to write and the first error.
	turns := make([]chan error, lanes)
	for i := range turns {
		turns[i] = make(chan error, 1)
	}
	var failure error
	var group sync.WaitGroup
	for lane := range lanes {
		group.Go(func() {
			var b []byte
			for from := lane * chunkRows; from < n; from += lanes * chunkRows {
				b = format(b[:0], from, min(from+chunkRows, n))
				err := <-turns[lane]
				if err == nil {
					_, err = w.Write(b)
					failure = err
				}
				turns[(lane+1)%lanes] <- err
				if err != nil {
					return
				}
			}
		})
	}
	if lanes > 0 {
		turns[0] <- nil
	}
	group.Wait()
	return failure
}

func printJSON[R Record](w io.Writer, columns []Column, rows []R) error {
	keys := make([][]byte, len(columns))
	for i, c := range columns {
		keys[i] = append(appendJSON(nil, c.Name), ':')
	}
	if _, err := io.WriteString(w, "["); err != nil {
		return err
	}
	err := printChunks(w, len(rows), func(b []byte, from, to int) []byte {
		for r := from; r < to; r++ {
			if r > 0 {
				b = append(b, ',')
			}
			b = append(b, "\n{"...)
			for i, c := range columns {
				if i > 0 {
					b = append(b, ',')
				}
				b = appendJSON(append(b, keys[i]...), rows[r].Value(c.Name))
			}
			b = append(b, '}')
		}
		return b
	})
	if err == nil {
		_, err = io.WriteString(w, "\n]\n")
	}
	return err
}

func appendJSON(b []byte, value any) []byte {
	switch v := value.(type) {
	case string:
		quoted, _ := json.Marshal(value) // cannot fail for a string
		return append(b, quoted...)
	case []batch.Bin:
		b = append(b, '[')
		for i, bin := range v {
			if i > 0 {
				b = append(b, ',')
			}
			b = strconv.AppendInt(append(b, `{"steps":`...), bin.Steps, 10)
			b = append(strconv.AppendInt(append(b, `,"count":`...), bin.Count, 10), '}')
		}
		return append(b, ']')
	}
	if longer := appendPlain(b, value); len(longer) > len(b) {
		return longer
	}
	return append(b, "null"...)
}

// appendPlain appends a value so that it reads back exactly, and nothing for a null.
func appendPlain(b []byte, value any) []byte {
	switch v := value.(type) {
	case nil:
		return b
	case int64:
		return strconv.AppendInt(b, v, 10)
	case float64:
		switch size := math.Abs(v); {
		case !(size <= math.MaxFloat64):
			return b
		case size != 0 && size < 1e-4 || size >= 1e16:
			return strconv.AppendFloat(b, v, 'e', -1, 64)
		}
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	return fmt.Append(b, value)
}

func printCSV[R Record](w io.Writer, columns []Column, rows []R) error {
	columns = slices.DeleteFunc(slices.Clone(columns), func(c Column) bool { return c.Type == Histogram })
	// Line 0 is the header.
	return printChunks(w, 1+len(rows), func(b []byte, from, to int) []byte {
		text := bytes.NewBuffer(b)
		lines := csv.NewWriter(text)
		fields := make([]string, len(columns))
		for line := from; line < to; line++ {
			for i, c := range columns {
				if fields[i] = c.Name; line > 0 {
					fields[i] = csvField(rows[line-1].Value(c.Name))
				}
			}
			_ = lines.Write(fields) // a bytes.Buffer cannot fail
		}
		lines.Flush()
		return text.Bytes()
	})
}

func csvField(value any) string {
	text, ok := value.(string)
	if !ok {
		return string(appendPlain(make([]byte, 0, 32), value))
	}
	// A spreadsheet would run a rule such as -f/K+1 as a formula.
	if start := strings.TrimSpace(text); start != "" && strings.IndexByte("=+-@", start[0]) >= 0 {
		return "'" + text
	}
	return text
}
