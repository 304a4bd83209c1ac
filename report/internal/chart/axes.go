package chart

import "image/color"

// plot is a panel being laid out.
type plot struct {
	Panel
	x, y        scale
	yTicks      []tick
	yLabel      []string
	frameHeight float64
	frame       box // holds the data
}

// fitHeight settles what depends on the height alone, and so decides the left margin.
func (p *plot) fitHeight(height float64) {
	const xAxisHeight = 36
	p.frameHeight = max(height-xAxisHeight, leastFrame)
	p.yTicks = p.y.ticks(p.frameHeight, func(tick) float64 { return 2.2 * tickSize })
	p.yLabel = wrap(p.Y.Label, textSize, p.frameHeight)
}

func widest(ticks []tick) (width float64) {
	for _, t := range ticks {
		width = max(width, t.width())
	}
	return width
}

func (p *plot) leftMargin() float64 {
	return max(textHeight(p.yLabel, textSize)+gap+widest(p.yTicks)+gap/2+tickLength, p.rightMargin())
}

// rightMargin has room for half a label at the very end of the x axis.
func (p *plot) rightMargin() float64 {
	if p.X.Categories != nil {
		return 0
	}
	return max(widest(p.x.ticks(1e6, tick.width))/2-margin/2, 0)
}

func (p *plot) across(v float64) float64 {
	return p.frame.left + max(p.x.place(v), 0)*(p.frame.right-p.frame.left)
}

func (p *plot) down(v float64) float64 { return p.frame.bottom - max(p.y.place(v), 0)*p.frameHeight }

// draw sets the panel around its frame, and returns where it ends below.
func (p *plot) draw(s *sheet) float64 {
	f := p.frame
	width, centre := f.right-f.left, (f.left+f.right)/2
	title := wrap(p.Title, textSize, width)
	s.write(title, spot{centre, f.top - gap/2 - textHeight(title, textSize)}, textSize, alignCentre)
	p.drawYAxis(s)
	bottom := f.bottom + tickLength + gap/2
	bottom += p.drawXAxis(s, bottom) + gap/2
	bottom += s.write(wrap(p.X.Label, textSize, width), spot{centre, bottom}, textSize, alignCentre)
	s.shapes = append(s.shapes, shape{path: f.corners(), closed: true, pen: framePen})
	if p.x.zero {
		s.axisBreak(spot{f.left + zeroBreak*width, f.bottom}, spot{1.5, 0})
	}
	if p.y.zero {
		s.axisBreak(spot{f.left, f.bottom - zeroBreak*p.frameHeight}, spot{0, 1.5})
	}
	p.drawData(s)
	return bottom
}

func (p *plot) drawYAxis(s *sheet) {
	f := p.frame
	for _, v := range p.y.minorTicks() {
		s.line(framePen, spot{f.left - tickLength/2, p.down(v)}, spot{f.left, p.down(v)})
	}
	for _, t := range p.yTicks {
		y := p.down(t.value)
		s.line(gridPen, spot{f.left, y}, spot{f.right, y})
		s.line(framePen, spot{f.left - tickLength, y}, spot{f.left, y})
		s.writeTick(t, spot{f.left - tickLength - gap/2, y + halfDigit*tickSize}, alignRight)
	}
	left := f.left - tickLength - gap/2 - widest(p.yTicks) - gap - textHeight(p.yLabel, textSize)
	s.writeUpwards(p.yLabel, spot{left, (f.top + f.bottom) / 2}, textSize)
}

// drawXAxis returns the height of the ticks' labels, which start at top.
func (p *plot) drawXAxis(s *sheet, top float64) (height float64) {
	f := p.frame
	mark := func(v, length float64) {
		s.line(framePen, spot{p.across(v), f.bottom}, spot{p.across(v), f.bottom + length})
	}
	if n := len(p.X.Categories); n > 0 {
		for i, name := range p.X.Categories {
			mark(float64(i), tickLength)
			lines := wrap(name, tickSize, (f.right-f.left)/float64(n)-gap)
			height = max(height, s.write(lines, spot{p.across(float64(i)), top}, tickSize, alignCentre))
		}
		return height
	}
	for _, v := range p.x.minorTicks() {
		mark(v, tickLength/2)
	}
	for _, t := range p.x.ticks(f.right-f.left, func(t tick) float64 { return t.width() + 2*gap }) {
		x := p.across(t.value)
		s.line(gridPen, spot{x, f.top}, spot{x, f.bottom})
		mark(t.value, tickLength)
		s.writeTick(t, spot{x, top + tickSize}, alignCentre)
	}
	return (leading + 0.1) * tickSize
}

// axisBreak cuts an axis with two slashes, at the given distance on either side.
func (s *sheet) axisBreak(at, along spot) {
	slant := spot{along.x + 2*along.y, -along.y - 2*along.x}
	slash := func(side float64) []spot {
		x, y := at.x+side*along.x, at.y+side*along.y
		return []spot{{x - slant.x, y - slant.y}, {x + slant.x, y + slant.y}}
	}
	a, b := slash(-1), slash(1)
	s.shapes = append(s.shapes, shape{path: []spot{a[0], a[1], b[1], b[0]}, closed: true, fill: color.White})
	s.line(framePen, a...)
	s.line(framePen, b...)
}
