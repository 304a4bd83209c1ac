package printing

import (
	"encoding/json"
	"io"
	"strconv"

	"github.com/hpsim/hpsim/batch"
)

// JSON writes an array of objects, one to a line.
func (s Sheet) JSON(w io.Writer) error {
	keys := make([][]byte, len(s.Columns))
	for i, c := range s.Columns {
		keys[i] = append(appendJSON(nil, c.Name), ':')
	}
	if _, err := io.WriteString(w, "["); err != nil {
		return err
	}
	err := printChunks(w, s.Rows, func(b []byte, from, to int) []byte {
		for r := from; r < to; r++ {
			if r > 0 {
				b = append(b, ',')
			}
			b = append(b, "\n{"...)
			row := s.Row(r)
			for i, c := range s.Columns {
				if i > 0 {
					b = append(b, ',')
				}
				b = appendJSON(append(b, keys[i]...), row.Value(c.Name))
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
