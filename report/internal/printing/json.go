package printing

import (
	"encoding/json"
	"io"
	"strconv"

	"github.com/hpsim/hpsim/batch"
)

// JSON writes an array of objects, one to a line.
func (s Sheet) JSON(w io.Writer) error {
	keys := s.keys()
	if _, err := io.WriteString(w, "["); err != nil {
		return err
	}
	err := printChunks(w, s.Rows, func(b []byte, from, to int) []byte {
		for r := from; r < to; r++ {
			if r > 0 {
				b = append(b, ',')
			}
			b = s.appendObject(append(b, '\n'), keys, r)
		}
		return b
	})
	if err == nil {
		_, err = io.WriteString(w, "\n]\n")
	}
	return err
}

func (s Sheet) keys() [][]byte {
	keys := make([][]byte, len(s.Columns))
	for i, c := range s.Columns {
		keys[i] = append(appendJSON(nil, c.Name), ':')
	}
	return keys
}

func (s Sheet) appendObject(b []byte, keys [][]byte, r int) []byte {
	row := s.Row(r)
	b = append(b, '{')
	for i, c := range s.Columns {
		if i > 0 {
			b = append(b, ',')
		}
		value := row.Value(c.Name)
		if c.Nest != nil && value != nil {
			value = c.Nest(value)
		}
		b = appendJSON(append(b, keys[i]...), value)
	}
	return append(b, '}')
}

func appendJSON(b []byte, value any) []byte {
	switch v := value.(type) {
	case string:
		quoted, _ := json.Marshal(value) // cannot fail for a string
		return append(b, quoted...)
	case Sheet:
		b = append(b, '[')
		keys := v.keys()
		for r := range v.Rows {
			if r > 0 {
				b = append(b, ',')
			}
			b = v.appendObject(b, keys, r)
		}
		return append(b, ']')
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
