package chart

import "slices"

const (
	sampleWidth = 26
	columnGap   = 14
)

// commonLegend lists the series of all panels, each label once. It is nil if each panel needs a
// legend of its own, because a style means different things in different panels.
func (f *Figure) commonLegend() (entries []Series) {
	for _, panel := range f.Panels {
		for _, series := range panel.Series {
			switch i := slices.IndexFunc(entries, func(e Series) bool { return e.Label == series.Label }); {
			case series.Label == "":
			case i >= 0 && entries[i].Style != series.Style,
				i < 0 && slices.ContainsFunc(entries, func(e Series) bool { return e.Style == series.Style && e.Kind == series.Kind }):
				return nil
			case i < 0:
				entries = append(entries, series)
			}
		}
	}
	return entries
}

// legend sets the labelled series at the top of area, in as few rows as fit, and returns their height.
// It centres them below frame if there is room.
func (s *sheet) legend(series []Series, area, frame box) float64 {
	series = slices.DeleteFunc(slices.Clone(series), func(e Series) bool { return e.Label == "" })
	if len(series) == 0 {
		return 0
	}
	room := area.right - area.left
	texts, widths := make([][]string, len(series)), make([]float64, len(series))
	for i, e := range series {
		texts[i] = wrap(e.Label, textSize, room-sampleWidth-gap)
		for _, line := range texts[i] {
			widths[i] = max(widths[i], sampleWidth+gap+textWidth(line, textSize))
		}
	}
	rows, total := 0, room+1
	for total > room && rows < len(series) {
		rows, total = rows+1, -columnGap
		for column := range slices.Chunk(widths, rows) {
			total += slices.Max(column) + columnGap
		}
	}
	x, height := max(area.left, min((frame.left+frame.right-total)/2, area.right-total)), 0.0
	for first := 0; first < len(series); first += rows {
		end, y := min(first+rows, len(series)), area.top+gap
		for i := first; i < end; i++ {
			s.sample(&series[i], spot{x, y + (ascent-halfDigit)*textSize})
			y += s.write(texts[i], spot{x + sampleWidth + gap, y}, textSize, alignLeft) + 1
		}
		x, height = x+slices.Max(widths[first:end])+columnGap, max(height, y-area.top)
	}
	return height
}

func (s *sheet) sample(series *Series, at spot) {
	if series.Kind != Markers {
		s.line(series.pen(), at, spot{at.x + sampleWidth, at.y})
	}
	if series.hasMarkers() {
		s.shapes = append(s.shapes, series.marker(spot{at.x + sampleWidth/2, at.y}, markerRadius, false))
	}
}
