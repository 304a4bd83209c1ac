package report

import (
	"io"

	"github.com/hpsim/hpsim/report/internal/printing"
)

// Format is a way to print rows.
type Format string

// Table is for people. CSV and JSON hold every digit, but CSV has no histograms or courses.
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
	sheet := sheetOf(columns, rows)
	switch format {
	case Table:
		return sheet.Table(w, width)
	case CSV:
		return sheet.CSV(w)
	case JSON:
		return sheet.JSON(w)
	}
	return refuse("unknown format %q: choose table, csv or json", format)
}

func sheetOf[R Record](columns []Column, rows []R) printing.Sheet {
	sheet := printing.Sheet{Rows: len(rows), Row: func(r int) printing.Record { return rows[r] }}
	for _, c := range columns {
		column := printing.Column{Name: c.Name, Kind: printedAs[c.Type], Parameter: c.Parameter, Detail: c.Detail, Chosen: c.Chosen, Implied: implied(c.Name)}
		if c.Type == Course {
			column.Nest = func(value any) printing.Sheet { course, _ := value.([]Window); return sheetOf(windowFields, course) }
		}
		sheet.Columns = append(sheet.Columns, column)
	}
	return sheet
}

var printedAs = map[Type]printing.Kind{
	Int: printing.Number, Float: printing.Number, Bool: printing.Bool, Text: printing.Text, Histogram: printing.List, Course: printing.List,
}
