package report

import (
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/hpsim/hpsim/batch"
)

// Window is one window of a row's course. As a [Record] it has the [WindowColumns].
type Window struct {
	row    *Row
	window batch.Window
}

// Course lists the row's windows in order. It is nil without windows, or without trials.
func (r Row) Course() []Window {
	if r.tally == nil || r.tally.Windows() == 0 {
		return nil
	}
	windows, _ := r.tally.Course(r.Point) // which was checked on reading
	course, row := make([]Window, len(windows)), new(r)
	for w, window := range windows {
		course[w] = Window{row, window}
	}
	return course
}

// In a window, slots is its own length, so the parameter of that name goes by another.
const (
	slotsColumn      = "slots"
	totalSlotsColumn = "total_slots"
)

// WindowColumns lists the columns of a [Window]: its row's parameters, its own fields, and the row's
// trials. The parameter slots is called total_slots here.
func WindowColumns() []Column {
	columns := WithParameters()
	columns[slices.IndexFunc(columns, func(c Column) bool { return c.Name == slotsColumn })].Name = totalSlotsColumn
	return slices.Concat(columns, windowFields, []Column{{Name: "trials", Type: Int, Detail: true}})
}

// Value is the value in one of the [WindowColumns], or nil.
func (w Window) Value(column string) any {
	if value, ok := windowValues[column]; ok {
		return value(w.window)
	}
	if column == totalSlotsColumn {
		return w.row.Value(slotsColumn)
	}
	if c := columnsByName()[column]; c != nil && (c.Parameter || column == "trials") {
		return c.value(*w.row)
	}
	return nil
}

// windowFields are those of an element of the course column.
var windowFields, windowValues = func() (fields []Column, values map[string]func(batch.Window) any) {
	values = make(map[string]func(batch.Window) any)
	add := func(c Column, value func(batch.Window) any) { fields, values[c.Name] = append(fields, c), value }
	add(Column{Name: "slot", Type: Int, Parameter: true}, func(w batch.Window) any { return w.Slot })
	add(Column{Name: slotsColumn, Type: Int, Parameter: true}, func(w batch.Window) any { return w.Slots })
	for _, m := range batch.CourseMeasures() {
		add(Column{Name: m + "_mean", Type: Float}, func(w batch.Window) any { return number(w.Summary(m).Mean) })
		add(Column{Name: m + "_sd", Type: Float, Detail: true}, func(w batch.Window) any { return number(w.Summary(m).SD) })
		add(Column{Name: m + "_ci95", Type: Float}, func(w batch.Window) any { return number(w.Summary(m).CI95) })
	}
	return fields, values
}()

// windowNode is a window in Parquet. Only its measures can be null.
func windowNode() parquet.Node {
	node := new(orderedGroup)
	for _, field := range windowFields {
		if field.Type == Int {
			node.add(field.Name, parquet.Int(64))
		} else {
			node.add(field.Name, parquet.Optional(parquet.Leaf(parquet.DoubleType)))
		}
	}
	return node
}

// appendCourse adds a course to the leaves from the given one on, and returns the leaf after them.
func appendCourse(values [][]parquet.Value, leaf int, course []Window) int {
	// A window is defined at level 2, inside an optional column and a list, and a measure at level 3.
	for _, field := range windowFields {
		if course == nil {
			values[leaf] = append(values[leaf], leafValue(nil, leaf))
		}
		valueOf := windowValues[field.Name]
		for w := range course {
			value, level := valueOf(course[w].window), 2
			if field.Type == Float && value != nil {
				level = 3
			}
			values[leaf] = append(values[leaf], leafValue(value, leaf).Level(min(w, 1), level, leaf))
		}
		leaf++
	}
	return leaf
}
