package plot

import (
	"slices"
	"strconv"
	"strings"
)

// label names each setting once, at the widest place where it holds: the figure, a panel or a line.
func (a *arrangement) label() {
	var title []string
	parts := make(map[*group][]string)
	var cells []*cell
	for _, panel := range a.panels {
		cells = append(cells, panel.cells...)
	}
	for p := range parameters() {
		// The window of a steady cell grows with K, which says nothing new.
		if name := parameters()[p].Name; p == a.x || (name == "warmup" || name == "slots") && !a.splitsBy(p) {
			continue
		}
		// Two panels with a value each are not evidence of a formula.
		perPanel := len(distinct(cells, p)) > 1 && !slices.ContainsFunc(a.panels, func(g *group) bool { return len(distinct(g.cells, p)) > 1 })
		if setting := a.shared(cells, a.lines(), p); setting != "" && !perPanel {
			if !goesWithoutSaying(cells, p) {
				title = append(title, setting)
			}
			continue
		}
		for _, panel := range a.panels {
			if setting := a.shared(panel.cells, panel.lines, p); setting != "" {
				parts[panel] = append(parts[panel], setting)
				continue
			}
			for _, line := range panel.lines {
				parts[line] = append(parts[line], a.setting(line, p))
			}
		}
	}
	a.title = joinSettings(title)
	for g, settings := range parts {
		if g.label = joinSettings(settings); len(g.lacks) > 0 {
			g.label = strings.TrimPrefix(g.label+", no "+strings.Join(g.lacks, " or "), ", ")
		}
	}
}

// shared is the setting of a parameter that is the same on all the lines where it has an effect.
func (a *arrangement) shared(cells []*cell, lines []*group, p int) string {
	var settings []string
	for _, line := range lines {
		if len(distinct(line.cells, p)) > 0 {
			settings = append(settings, a.setting(line, p))
		}
	}
	switch settings = slices.Compact(settings); {
	case len(settings) == 1:
		return settings[0]
	case a.splitsBy(p):
		return ""
	}
	return a.setting(&group{cells: cells}, p) // lines for N = 8 and 16 may share K = N
}

// setting describes a parameter throughout g, or is empty if no value or formula does.
func (a *arrangement) setting(g *group, p int) string {
	value := g.picks[p]
	switch values := distinct(g.cells, p); {
	case len(values) == 0:
		return ""
	case value != "":
	case len(values) == 1:
		value = spell(values[0])
	case isText(p):
		return ""
	default:
		formulas := fitFormulas(g.cells, p, 1)
		if formulas == nil {
			return ""
		}
		value = formulas[0].text
	}
	switch parameter := parameters()[p]; {
	case parameter.Shorthand != "":
		return parameter.Shorthand + " = " + value
	case parameter.Name == "backoff":
		return value + " back-off"
	case parameter.Name == "entry":
		return value + " entry"
	case parameter.Name == "signal-source":
		return value + " signal"
	case parameter.Name == "monitor":
		return "monitor " + value
	case value == "join" || value == "leave":
		return "agents " + value
	case value == "aloha":
		return "ALOHA"
	case len(parameter.Choices) > 0:
		return value
	default:
		return strings.ReplaceAll(parameter.Name, "-noise", " noise") + " = " + value
	}
}

// goesWithoutSaying reports whether a title can leave out a parameter that is the same in all cells.
func goesWithoutSaying(cells []*cell, p int) bool {
	parameter, values := parameters()[p], distinct(cells, p)
	if isText(p) {
		return slices.Contains([]any{"signal", "static", "steady", "custom", "random", "one"}, values[0])
	}
	if parameter.Name == "windows" {
		return true
	}
	usual, err := strconv.ParseFloat(parameter.Default, 64)
	return err == nil && len(values) == 1 && number(values[0]) == usual && !slices.Contains([]string{"agents", "p", "mu"}, parameter.Name)
}

// joinSettings leaves out the algorithm beside a back-off scheme, which implies it.
func joinSettings(settings []string) string {
	settings = slices.DeleteFunc(settings, func(s string) bool { return s == "" })
	if slices.ContainsFunc(settings, func(s string) bool { return strings.HasSuffix(s, " back-off") }) {
		settings = slices.DeleteFunc(settings, func(s string) bool { return s == "signal" })
	}
	return strings.Join(settings, ", ")
}

func (a *arrangement) panelTitle(i int) string {
	if len(a.panels) == 1 {
		return ""
	}
	return "(" + string(rune('a'+i)) + ") " + a.panels[i].label
}

// styles numbers the lines. A label keeps its number from panel to panel, unless the panels have
// no label in common.
func (a *arrangement) styles() map[*group]int {
	var labels []string
	styles := make(map[*group]int)
	for _, panel := range a.panels {
		if !slices.ContainsFunc(panel.lines, func(line *group) bool { return slices.Contains(labels, line.label) }) {
			labels = nil
		}
		for _, line := range panel.lines {
			if !slices.Contains(labels, line.label) {
				labels = append(labels, line.label)
			}
			styles[line] = slices.Index(labels, line.label)
		}
	}
	return styles
}
