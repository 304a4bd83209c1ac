package printing

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Stream lays out more rows than could be held at once. Each starts with a row of a Sheet, which is
// formatted once for many, and goes on with numbers. Several goroutines may use it at once.
type Stream struct {
	Head, Foot string

	between, end string // between two rows, and after each
	start        func(r int) []byte
	fields       []streamField
	null         string
	rounds       bool
}

// Field is a column of a Stream's numbers. A Bool is 0 or 1, and any field NaN for null.
type Field struct {
	Column
	Width int // of its longest value in a table
}

type streamField struct {
	Field
	before string
}

// CSVStream is like CSV, with the fields after the sheet's columns.
func (s Sheet) CSVStream(fields []Field) *Stream {
	line := func(text func(Column) string) []byte {
		var b bytes.Buffer
		texts := make([]string, len(s.Columns))
		for i, c := range s.Columns {
			texts[i] = text(c)
		}
		_ = csv.NewWriter(&b).WriteAll([][]string{texts}) // a bytes.Buffer cannot fail
		return bytes.TrimSuffix(b.Bytes(), []byte("\n"))
	}
	stream := &Stream{Head: string(line(func(c Column) string { return c.Name })), end: "\n"}
	stream.start = func(r int) []byte {
		row := s.Row(r)
		return line(func(c Column) string { return csvField(row.Value(c.Name)) })
	}
	for _, f := range fields {
		stream.Head, stream.fields = stream.Head+","+f.Name, append(stream.fields, streamField{Field{Column: f.Column}, ","})
	}
	stream.Head += "\n"
	return stream
}

// JSONStream is like JSON, with the fields after the sheet's columns.
func (s Sheet) JSONStream(fields []Field) *Stream {
	keys := s.keys()
	stream := &Stream{Head: "[", Foot: "\n]\n", between: ",", end: "}", null: "null"}
	stream.start = func(r int) []byte { return bytes.TrimSuffix(s.appendObject([]byte("\n"), keys, r), []byte("}")) }
	for _, f := range fields {
		stream.fields = append(stream.fields, streamField{Field{Column: f.Column}, "," + string(appendJSON(nil, f.Name)) + ":"})
	}
	return stream
}

// TableStream is like Table for a sheet of parameters, with the fields after them. It is never folded.
func (s Sheet) TableStream(fields []Field) *Stream {
	shared, keys, _ := s.sortColumns()
	start := func(r int) []byte { return appendCells(nil, keys, r) }
	stream := &Stream{Head: wrap(shared, headingWidth), start: start, end: "\n", null: nullText, rounds: true}
	if stream.Head != "" {
		stream.Head += "\n"
	}
	stream.Head += string(start(-1))
	before := ""
	for _, f := range fields {
		if f.Width = max(f.Width, len(f.Name)); !f.Detail {
			stream.Head += before + strings.Repeat(" ", f.Width-len(f.Name)) + f.Name
		}
		if stream.fields = append(stream.fields, streamField{f, before}); !f.Detail {
			before = columnGap
		}
	}
	stream.Head += "\n"
	return stream
}

// Rows formats count rows that start with row r of the sheet. values has the numbers of each field, or
// nil for nulls. first says that no row comes before them.
func (s *Stream) Rows(b []byte, r, count int, values [][]float64, first bool) []byte {
	start := s.start(r)
	b = slices.Grow(b, count*(len(start)+24*len(s.fields)))
	for i := range count {
		if i > 0 || !first {
			b = append(b, s.between...)
		}
		b = append(b, start...)
		for f := range s.fields {
			field, x := &s.fields[f], math.NaN()
			if field.Detail && s.rounds {
				continue
			}
			if values[f] != nil {
				x = values[f][i]
			}
			b = append(b, field.before...)
			var room [32]byte
			text := s.appendNumber(room[:0], field.Kind, x)
			for range field.Width - len(text) {
				b = append(b, ' ')
			}
			b = append(b, text...)
		}
		b = append(b, s.end...)
	}
	return b
}

func (s *Stream) appendNumber(b []byte, kind Kind, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return append(b, s.null...)
	case kind == Bool:
		return strconv.AppendBool(b, x != 0)
	case math.Abs(x) < 1e15 && x == math.Trunc(x):
		return strconv.AppendInt(b, int64(x), 10)
	case s.rounds:
		return strconv.AppendFloat(b, x, 'g', 6, 64)
	}
	return appendFloat(b, x)
}
