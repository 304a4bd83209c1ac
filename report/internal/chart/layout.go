package chart

import (
	"cmp"
	"slices"
)

const (
	inch          = 72
	categoryWidth = 56 // enough for a word such as "exponential"
	leastFrame    = 60 // the least width and height of the area that holds the data
	panelGap      = 14
)

// layOut sets the figure from top to bottom.
func (f *Figure) layOut() *sheet {
	across := min(len(f.Panels), 2)
	if n := len(f.Panels); n > 4 && n%3 == 0 || n > 8 {
		across = 3
	}
	width, height := 5.0, 3.2
	if across > 1 {
		width, height = 3.75*float64(across), 2.7
	}
	width, height = cmp.Or(f.Width, width)*inch, cmp.Or(f.Height, height)*inch

	plots := f.plots()
	var left, right, least float64 // the same for all panels, so that their frames line up
	for i := range plots {
		plots[i].fitHeight(height)
		left, right = max(left, plots[i].leftMargin()), max(right, plots[i].rightMargin())
		least = max(least, leastFrame, categoryWidth*float64(len(plots[i].X.Categories)))
	}
	cell := max((width-2*margin+panelGap)/float64(across), left+least+right+panelGap)
	frameWidth := cell - left - right - panelGap
	s := &sheet{width: float64(across)*cell + 2*margin - panelGap}
	whole := box{left: margin, right: s.width - margin}
	overFrames := box{left: margin + left, right: whole.right - right}

	y := float64(margin)
	if lines := wrap(f.Title, titleSize, overFrames.right-overFrames.left); lines != nil {
		y += s.write(lines, spot{(overFrames.left + overFrames.right) / 2, y}, titleSize, alignCentre) + gap
	}
	common := f.commonLegend()
	for row := range slices.Chunk(plots, across) {
		var titleHeight, bottom float64
		for _, p := range row {
			titleHeight = max(titleHeight, textHeight(wrap(p.Title, textSize, frameWidth), textSize))
		}
		for i, p := range row {
			cellLeft := margin + float64(i)*cell
			p.frame = box{left: cellLeft + left, top: y + titleHeight + gap}
			p.frame.right, p.frame.bottom = p.frame.left+frameWidth, p.frame.top+p.frameHeight
			end := p.draw(s)
			if common == nil {
				end += s.legend(p.Series, box{left: cellLeft, top: end, right: cellLeft + cell - panelGap}, p.frame)
			}
			bottom = max(bottom, end)
		}
		y = bottom + 2*gap
	}
	whole.top = y - 2*gap
	y = whole.top + s.legend(common, whole, overFrames)
	for _, note := range f.Notes {
		y += gap/2 + s.write(wrap(note, noteSize, whole.right-whole.left), spot{margin, y + gap}, noteSize, alignLeft)
	}
	s.height = y + margin
	return s
}

func (f *Figure) plots() []plot {
	plots := make([]plot, len(f.Panels))
	for i, panel := range f.Panels {
		switch p := &plots[i]; {
		case !f.Shared:
			p.x, p.y = scales(panel)
		case i == 0:
			p.x, p.y = scales(f.Panels...)
		default:
			p.x, p.y = plots[0].x, plots[0].y
		}
		plots[i].Panel = panel
	}
	return plots
}
