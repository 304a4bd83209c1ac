package plot

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/estimate"
)

var parameters = sync.OnceValue(batch.Parameters)

// parameterIndex is -1 for a column that is no parameter.
func parameterIndex(column string) int {
	return slices.IndexFunc(parameters(), func(p batch.Parameter) bool { return p.Column == column })
}

func isText(parameter int) bool { return parameters()[parameter].Type == batch.StringParameter }

// cell is a row with its parameters at hand.
type cell struct {
	report.Record
	values  []any // by the parameter's index; nil where it has no effect
	n, c, k float64
}

// readCells keeps, of rows with the same parameters, the one with the most trials.
func readCells(rows []report.Record) (cells []*cell) {
	seen := make(map[string]*cell)
	for _, row := range rows {
		c := &cell{Record: row, n: estimate.Number(row, "agents"), c: estimate.Number(row, "channels"), k: estimate.Number(row, "signals")}
		for _, p := range parameters() {
			c.values = append(c.values, row.Value(p.Column))
		}
		key := fmt.Sprintln(c.values...)
		if earlier := seen[key]; earlier == nil {
			seen[key], cells = c, append(cells, c)
		} else if estimate.Number(row, "trials") > estimate.Number(earlier, "trials") {
			earlier.Record = row
		}
	}
	return cells
}

// distinct lists the values that a parameter takes: numbers in rising order, texts as they come.
func distinct(cells []*cell, parameter int) (values []any) {
	seen := make(map[any]bool)
	for _, c := range cells {
		if v := c.values[parameter]; v != nil && !seen[v] {
			seen[v], values = true, append(values, v)
		}
	}
	if !isText(parameter) {
		slices.SortFunc(values, func(a, b any) int { return cmp.Compare(number(a), number(b)) })
	}
	return values
}

// number is the value of a numeric parameter that is not null.
func number(value any) float64 {
	if whole, ok := value.(int64); ok {
		return float64(whole)
	}
	x, _ := value.(float64)
	return x
}

// spell writes a value as it would be typed.
func spell(value any) string {
	if x, ok := value.(float64); ok {
		return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(x, 'g', -1, 64))
	}
	return fmt.Sprint(value)
}

func filter(cells []*cell, keep func(*cell) bool) []*cell {
	return slices.DeleteFunc(slices.Clone(cells), func(c *cell) bool { return !keep(c) })
}
