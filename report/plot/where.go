package plot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/batch/names"
	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/estimate"
)

// condition compares a column with values.
type condition struct {
	column   report.Column
	operator string
	text     string
	values   []any                // unless they depend on the row
	expanded map[[3]float64][]any // otherwise, by N, C and K
}

// selectRows keeps the rows that meet every condition. A row meets any condition on a parameter that
// has no effect on it, so that ALOHA stays beside the lines of one kind of entry.
func selectRows(rows []report.Record, conditions []string) ([]report.Record, error) {
	for _, text := range conditions {
		c, err := parseCondition(text)
		if err != nil {
			return nil, err
		}
		var kept []report.Record
		found := false
		for _, row := range rows {
			met, err := c.meets(row)
			if err != nil {
				return nil, fmt.Errorf("--where %q: %w", text, err)
			}
			if found = found || met; met || c.column.Parameter && row.Value(c.column.Name) == nil {
				kept = append(kept, row)
			}
		}
		if !found {
			return nil, fmt.Errorf("--where %q leaves no rows: %s is %s", text, c.column.Name, someValues(rows, c.column.Name))
		}
		rows = kept
	}
	return rows, nil
}

func parseCondition(text string) (*condition, error) {
	at := strings.IndexAny(text, "=!<>")
	operators := []string{"==", "!=", "<=", ">=", "=", "<", ">"}
	which := slices.IndexFunc(operators, func(o string) bool { return at > 0 && strings.HasPrefix(text[at:], o) })
	if which < 0 {
		return nil, fmt.Errorf("--where %q: write a column, one of = != < <= > >=, and values, as in agents=32", text)
	}
	column, err := findColumn("--where", text[:at], isScalar)
	if err != nil {
		return nil, err
	}
	c := &condition{column: column, operator: operators[which], text: text[at+len(operators[which]):]}
	if err := c.parseValues(); err != nil {
		return nil, fmt.Errorf("--where %q: %w", text, err)
	}
	return c, nil
}

func (c *condition) ordered() bool { return strings.ContainsAny(c.operator, "<>") }

func (c *condition) parseValues() error {
	numeric := c.column.Type == report.Int || c.column.Type == report.Float
	items := splitList(c.text)
	switch {
	case slices.Contains(items, ""):
		return errors.New("a value is missing")
	case c.ordered() && (!numeric || len(items) > 1):
		return fmt.Errorf("%s compares with one number", c.operator)
	}
	for _, item := range items {
		value, err := c.parseValue(item)
		if err != nil && numeric && c.column.Parameter {
			c.values, c.expanded = nil, make(map[[3]float64][]any)
			return nil
		}
		if err != nil {
			return err
		}
		c.values = append(c.values, value)
	}
	return nil
}

func (c *condition) parseValue(item string) (any, error) {
	switch c.column.Type {
	case report.Bool:
		name, err := names.Match("value", item, []string{"true", "false"})
		return name == "true", err
	case report.Text:
		if p := parameterIndex(c.column.Name); p >= 0 && len(parameters()[p].Choices) > 0 {
			return names.Match(c.column.Name, item, parameters()[p].Choices)
		}
		return strings.Join(strings.Fields(item), ""), nil
	}
	if whole, err := strconv.ParseInt(item, 10, 64); err == nil {
		return whole, nil
	}
	x, err := strconv.ParseFloat(item, 64)
	if err != nil || math.IsNaN(x) {
		return nil, fmt.Errorf("%q is not a number", item)
	}
	if c.column.Parameter { // whose values are rounded, as a sweep rounds them
		if rounded, err := batch.ParseNumbers(item); err == nil && len(rounded) == 1 {
			return rounded[0], nil
		}
	}
	return x, nil
}

// splitList cuts at the commas outside parentheses.
func splitList(text string) (items []string) {
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ',' && depth == 0:
			items, start = append(items, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(items, strings.TrimSpace(text[start:]))
}

func (c *condition) meets(row report.Record) (bool, error) {
	value := row.Value(c.column.Name)
	if value == nil {
		return false, nil
	}
	values, err := c.valuesFor(row)
	if err != nil {
		return false, err
	}
	order := compare(value, values[0])
	switch c.operator {
	case "<":
		return order < 0, nil
	case "<=":
		return order <= 0, nil
	case ">":
		return order > 0, nil
	case ">=":
		return order >= 0, nil
	}
	return slices.ContainsFunc(values, func(v any) bool { return compare(value, v) == 0 }) != (c.operator == "!="), nil
}

func compare(a, b any) int {
	switch a := a.(type) {
	case string, bool:
		return strings.Compare(strings.ToLower(spell(a)), strings.ToLower(spell(b)))
	case int64:
		if b, ok := b.(int64); ok { // seeds do not fit a float64
			return cmp.Compare(a, b)
		}
	}
	return cmp.Compare(number(a), number(b))
}

// valuesFor reads ranges and expressions such as N/2 by sweeping the parameter from the row's cell,
// so they mean here exactly what they meant to hpsim run.
func (c *condition) valuesFor(row report.Record) ([]any, error) {
	if c.expanded == nil {
		return c.values, nil
	}
	var shape [3]float64
	for i, column := range []string{"agents", "channels", "signals"} {
		if row.Value(column) != nil {
			shape[i] = estimate.Number(row, column)
		}
	}
	if values := c.expanded[shape]; values != nil {
		return values, nil
	}
	parameter := parameters()[parameterIndex(c.column.Name)]
	sweep, err := sweepAround(row, parameter, c.text)
	if err != nil {
		return nil, err
	}
	cells, _, err := sweep.Cells()
	if err != nil {
		return nil, err
	}
	if c.ordered() && len(cells) > 1 {
		return nil, fmt.Errorf("%s compares with one number", c.operator)
	}
	for _, cell := range cells {
		c.expanded[shape] = append(c.expanded[shape], parameter.Value(cell.Point))
	}
	return c.expanded[shape], nil
}

// sweepAround is the row's cell with other values for one parameter.
func sweepAround(row report.Record, varied batch.Parameter, values string) (*batch.Sweep, error) {
	sweep := new(batch.Sweep)
	for _, p := range parameters() {
		text := spell(row.Value(p.Column))
		switch {
		case p.Name == varied.Name:
			text = values
		case row.Value(p.Column) == nil:
			continue
		case p.Name == "rule": // it may not hold for other values of N, C and K
			text = "1"
		}
		if err := sweep.Set(p.Name, text); err != nil {
			return nil, err
		}
	}
	return sweep, nil
}

// someValues lists a column's first few values, for an error message.
func someValues(rows []report.Record, column string) string {
	const most = 12
	var values []string
	for _, row := range rows {
		if v := row.Value(column); v != nil && !slices.Contains(values, spell(v)) {
			if len(values) == most {
				return strings.Join(values, ", ") + ", ..."
			}
			values = append(values, spell(v))
		}
	}
	return cmp.Or(strings.Join(values, ", "), "null in all of them")
}
