package printing

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
)

// CSV writes a header and every column but the lists.
func (s Sheet) CSV(w io.Writer) error {
	columns := slices.DeleteFunc(slices.Clone(s.Columns), func(c Column) bool { return c.Kind == List })
	// Line 0 is the header.
	return printChunks(w, 1+s.Rows, func(b []byte, from, to int) []byte {
		text := bytes.NewBuffer(b)
		lines := csv.NewWriter(text)
		fields := make([]string, len(columns))
		for line := from; line < to; line++ {
			var row Record
			if line > 0 {
				row = s.Row(line - 1)
			}
			for i, c := range columns {
				if fields[i] = c.Name; row != nil {
					fields[i] = csvField(row.Value(c.Name))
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
