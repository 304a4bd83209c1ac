package chart

import (
	"cmp"
	"math"
	"slices"
)

func (p *plot) drawData(s *sheet) {
	// Where series coincide, the earlier markers are larger, so that each one shows.
	stacked := make(map[spot]int)
	spots := make([][]spot, len(p.Series))
	for i := range p.Series {
		spots[i] = p.spots(i)
		p.drawTint(s, &p.Series[i], spots[i])
	}
	for i := range p.Series {
		p.drawLine(s, &p.Series[i], spots[i])
		for _, at := range spots[i] {
			if p.Series[i].Kind == Line {
				stacked[at]++
			}
		}
	}
	for i := range p.Series {
		p.drawPoints(s, &p.Series[i], spots[i], stacked)
	}
	for _, c := range p.Callout {
		p.drawCallout(s, c)
	}
}

// spots places the points of the i'th series.
func (p *plot) spots(i int) []spot {
	spots := make([]spot, len(p.Series[i].Points))
	for j, point := range p.Series[i].Points {
		spots[j] = spot{p.across(point.X + p.shift(i, point.X)), p.down(point.Y)}
	}
	return spots
}

// shift stands the series that have a point in a category side by side, around its middle.
func (p *plot) shift(i int, category float64) float64 {
	if p.X.Categories == nil {
		return 0
	}
	balance := 0.0
	for other := range p.Series {
		if slices.ContainsFunc(p.Series[other].Points, func(point Point) bool { return point.X == category }) {
			balance += float64(cmp.Compare(i, other)) / 2
		}
	}
	return balance * min(0.15, 0.7/float64(len(p.Series)))
}

// drawTint fills an area, or the interval of a level or a band.
func (p *plot) drawTint(s *sheet, series *Series, spots []spot) {
	var outline []spot
	switch f := p.frame; {
	case series.Kind == Area:
		outline = slices.Concat(spots, []spot{{spots[len(spots)-1].x, f.bottom}, {spots[0].x, f.bottom}})
	case series.Kind == Level && series.Points[0].Low < series.Points[0].High:
		outline = box{f.left, p.down(series.Points[0].High), f.right, p.down(series.Points[0].Low)}.corners()
	case series.Kind == Band:
		outline = p.bandOutline(series, spots)
	}
	if len(outline) == 0 {
		return
	}
	s.shapes = append(s.shapes, shape{path: outline, closed: true, fill: series.tint()})
}

// bandOutline runs along the upper ends of the intervals, and back along the lower ones.
func (p *plot) bandOutline(series *Series, spots []spot) []spot {
	var upper, lower []spot
	for i, point := range series.Points {
		if at := spots[i]; point.Low < point.High {
			upper, lower = append(upper, spot{at.x, p.down(point.High)}), append(lower, spot{at.x, p.down(point.Low)})
		} else if !math.IsNaN(point.Y) {
			upper, lower = append(upper, at), append(lower, at)
		}
	}
	slices.Reverse(lower)
	return append(upper, lower...)
}

func (p *plot) drawLine(s *sheet, series *Series, spots []spot) {
	switch series.Kind {
	case Markers, OnCurve:
		return
	case Level:
		spots = []spot{{p.frame.left, spots[0].y}, {p.frame.right, spots[0].y}}
	}
	start := 0
	for end := 0; end <= len(spots); end++ {
		if end == len(spots) || math.IsNaN(spots[end].y) {
			if end-start > 1 {
				s.line(series.pen(), spots[start:end]...)
			}
			start = end + 1
		}
	}
}

func (p *plot) drawPoints(s *sheet, series *Series, spots []spot, stacked map[spot]int) {
	// Markers shrink on a dense line, where they would merge.
	spacing := (p.frame.right - p.frame.left) / float64(len(spots))
	radius := max(0.8, min(markerRadius, spacing/3))
	for i, point := range series.Points {
		at := spots[i]
		if series.Kind == Level {
			at.x = p.frame.right - 2*gap
		}
		switch {
		case point.Cross:
			const arm = 2.6
			y := p.frame.top + arm + 1.5
			s.line(series.thinPen(), spot{at.x - arm, y - arm}, spot{at.x + arm, y + arm})
			s.line(series.thinPen(), spot{at.x - arm, y + arm}, spot{at.x + arm, y - arm})
		case math.IsNaN(point.Y):
		case series.hasMarkers() || point.Hollow:
			p.drawInterval(s, series, point, at.x, radius)
			covered := 0
			if series.Kind == Line {
				stacked[at]--
				covered = min(stacked[at], 3)
			}
			s.shapes = append(s.shapes, series.marker(at, radius*(1+0.5*float64(covered)), point.Hollow))
		}
	}
}

func (p *plot) drawInterval(s *sheet, series *Series, point Point, x, radius float64) {
	top, bottom := p.down(point.High), p.down(point.Low)
	if point.Low >= point.High || bottom-top < 1.8*radius { // the marker hides it
		return
	}
	s.line(series.thinPen(), spot{x, top}, spot{x, bottom})
	s.line(series.thinPen(), spot{x - radius, top}, spot{x + radius, top})
	if bottom < p.frame.bottom { // else it runs off a log axis
		s.line(series.thinPen(), spot{x - radius, bottom}, spot{x + radius, bottom})
	}
}

// drawCallout writes above and to the right of a falling curve or, without room, below and to the left.
func (p *plot) drawCallout(s *sheet, c Callout) {
	at := spot{p.across(c.X), p.down(c.Y)}
	dot := Series{Style: len(colours) - 1} // black, and round
	s.shapes = append(s.shapes, dot.marker(at, 2, false))
	width := textWidth(c.Text, noteSize) + 2*gap
	switch {
	case at.x+width < p.frame.right:
		s.write([]string{c.Text}, spot{at.x + 1.5*gap, at.y - noteSize}, noteSize, alignLeft)
	case at.x-width > p.frame.left:
		s.write([]string{c.Text}, spot{at.x - 1.5*gap, at.y - noteSize/3}, noteSize, alignRight)
	}
}
