package paper

import (
	"encoding/csv"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
)

// The claims are tested on the rows of one full run, as that takes a minute. They need recording
// again only when a sweep gains cells:
//
//	hpsim paper -o /tmp/paper && go test ./report/paper -record /tmp/paper/results.parquet
var record = flag.String("record", "", "rewrite "+recordedPath+" from this results `file`")

const recordedPath = "testdata/rows.csv"

var recordedColumns = strings.Fields(`trials converged steps_mean steps_ci95 jain_mean jain_sd jain_ci95
	throughput_mean throughput_ci95 group_fairness group_fairness_ci95 jain_pooled jain_theory`)

type fakeRow map[string]any

func (r fakeRow) Value(column string) any { return r[column] }

func parametersOf(point batch.Point) fakeRow {
	row := make(fakeRow)
	for _, p := range batch.Parameters() {
		row[p.Column] = p.Value(point)
	}
	return row
}

func cellKey(row report.Record) string {
	var words []string
	for _, column := range strings.Fields("algorithm agents channels signals backoff p mu entry restart feedback_noise signal_noise") {
		if value := row.Value(column); value != nil {
			words = append(words, fmt.Sprint(value))
		}
	}
	return strings.Join(words, " ")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// recorded is the study of all figures, with rows that the caller may alter.
func recorded(t *testing.T) (*study, map[batch.Point]fakeRow) {
	t.Helper()
	s, err := newStudy(figures(), false, "")
	check(t, err)
	if *record != "" {
		writeRecord(t, s)
	}
	text, err := os.ReadFile(recordedPath)
	check(t, err)
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	check(t, err)
	values := make(map[string][]string)
	for _, line := range lines[1:] {
		values[line[0]] = line[1:]
	}
	rows := make(map[batch.Point]fakeRow)
	for _, cell := range s.cells {
		row := parametersOf(cell.Point)
		if values[cellKey(row)] == nil {
			t.Fatalf("%s lacks %s: see -record", recordedPath, cell.Point)
		}
		for i, text := range values[cellKey(row)] {
			if text != "" {
				row[recordedColumns[i]], err = strconv.ParseFloat(text, 64)
				check(t, err)
			}
		}
		rows[cell.Point] = row
	}
	return s, rows
}

func writeRecord(t *testing.T, s *study) {
	t.Helper()
	file, err := report.Read(*record)
	check(t, err)
	wanted := make(map[batch.Point]bool)
	for _, cell := range s.cells {
		wanted[cell.Point] = true
	}
	text := []byte("cell," + strings.Join(recordedColumns, ",") + "\n")
	for _, row := range file.Rows {
		if !wanted[row.Point] {
			continue
		}
		text = append(text, cellKey(row)...)
		for _, column := range recordedColumns {
			switch text = append(text, ','); value := row.Value(column).(type) {
			case int64:
				text = strconv.AppendInt(text, value, 10)
			case float64:
				text = strconv.AppendFloat(text, value, 'g', 4, 64)
			}
		}
		text = append(text, '\n')
	}
	check(t, os.WriteFile(recordedPath, text, 0o666))
}

func finder(rows map[batch.Point]fakeRow) results {
	return func(point batch.Point) report.Record { return rows[point] }
}
