package chart

import (
	"image/color"
	"math"
)

// Font sizes and distances.
const (
	titleSize = 10
	textSize  = 9
	tickSize  = 8.5
	noteSize  = 8

	margin       = 8
	gap          = 4
	tickLength   = 3.5
	markerRadius = 2.6
)

var (
	framePen = pen{ink: color.Gray{0x40}, weight: 0.6}
	gridPen  = pen{ink: color.Gray{0xe6}, weight: 0.5}
)

// The three lists have lengths without a common factor, so 210 styles all differ. The first five
// differ in each respect, and so survive printing in grey.
var (
	// Okabe and Ito's colours for colour-blind readers, less the yellow, which is faint on white.
	colours = [...]color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
	}
	// Regular polygons, scaled to look equally large.
	markers = [...]struct {
		corners      int
		turn, radius float64
	}{{16, 0, 1}, {4, 0.125, 1.25}, {3, 0, 1.4}, {4, 0, 1.3}, {3, 0.5, 1.4}, {3, 0.25, 1.4}}
	dashes = [...][]float64{nil, {5, 2}, {1.3, 1.6}, {6, 1.8, 1.3, 1.8}, {9, 3}}
)

func (s *Series) pen() pen {
	p := pen{ink: colours[s.Style%len(colours)], weight: 1.2, dashes: dashes[s.Style%len(dashes)]}
	if s.Kind == Level && p.dashes == nil {
		p.dashes = dashes[1]
	}
	return p
}

func (s *Series) thinPen() pen { return pen{ink: s.pen().ink, weight: 0.8} }

// tint is opaque, as some publishers refuse transparency. It is painted before any line.
func (s *Series) tint() color.Color {
	c := colours[s.Style%len(colours)]
	pale := func(v uint8) uint8 { return 0xff - (0xff-v)/5 }
	return color.NRGBA{pale(c.R), pale(c.G), pale(c.B), 0xff}
}

func (s *Series) hasMarkers() bool { return s.Kind == Line || s.Kind == Markers || s.Kind == OnCurve }

func (s *Series) marker(at spot, radius float64, hollow bool) shape {
	m := markers[s.Style%len(markers)]
	outline := shape{closed: true, fill: s.pen().ink}
	if hollow {
		outline.fill, outline.pen = color.White, s.thinPen()
	}
	for i := range m.corners {
		sin, cos := math.Sincos(2 * math.Pi * (m.turn + float64(i)/float64(m.corners)))
		outline.path = append(outline.path, spot{at.x + radius*m.radius*sin, at.y - radius*m.radius*cos})
	}
	return outline
}
