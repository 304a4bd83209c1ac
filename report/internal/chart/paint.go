package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	pngDPI     = 300
	mostPixels = 64e6 // a larger PNG gets a lower resolution
)

// Encode draws the figure, which must have a panel, as "svg", "png" or "pdf".
func (f *Figure) Encode(format string) ([]byte, error) {
	s := f.layOut()
	width, height := vg.Length(math.Ceil(s.width)), vg.Length(math.Ceil(s.height))
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, height)
	case "png":
		dpi := min(pngDPI, inch*math.Sqrt(mostPixels/(s.width*s.height)))
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(max(int(dpi), 1)))}
	case "pdf":
		canvas = vgpdf.New(width, height)
		for i := range s.labels {
			s.labels[i].text = westernEuropean(s.labels[i].text)
		}
	default:
		return nil, fmt.Errorf("unknown format %q (valid: svg, png, pdf)", format)
	}
	s.paint(canvas, float64(width), float64(height))
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("drawing the %s: %w", format, err)
	}
	if format == "svg" {
		return f.finishSVG(out.String(), s.labels), nil
	}
	return out.Bytes(), nil
}

func (s *sheet) paint(c vg.Canvas, width, height float64) {
	flip := func(at spot) vg.Point { return vg.Point{X: vg.Length(at.x), Y: vg.Length(height - at.y)} }
	paper := shape{path: box{0, 0, width, height}.corners(), closed: true, fill: color.White}
	for _, shape := range append([]shape{paper}, s.shapes...) {
		var path vg.Path
		path.Move(flip(shape.path[0]))
		for _, at := range shape.path[1:] {
			path.Line(flip(at))
		}
		if shape.closed {
			path.Close()
		}
		if shape.fill != nil {
			c.SetColor(shape.fill)
			c.Fill(path)
		}
		if shape.ink != nil {
			var dashes []vg.Length
			for _, d := range shape.dashes {
				dashes = append(dashes, vg.Length(d))
			}
			c.SetColor(shape.ink)
			c.SetLineWidth(vg.Length(shape.weight))
			c.SetLineDash(dashes, 0)
			c.Stroke(path)
		}
	}
	c.SetColor(color.Black)
	for _, l := range s.labels {
		if !l.upwards {
			c.FillString(face(l.size), flip(l.at), l.text)
			continue
		}
		c.Push()
		c.Translate(flip(l.at))
		c.Rotate(math.Pi / 2)
		c.FillString(face(l.size), vg.Point{}, l.text)
		c.Pop()
	}
}

// westernEuropean is text in code page 1252, the only encoding that vgpdf can set.
func westernEuropean(text string) string {
	var encoded []byte
	for _, r := range text {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	return string(encoded)
}

// finishSVG adds a title for screen readers and fonts to fall back on, and fixes the length of each
// label so that a wider font cannot make it overlap. No pattern here can occur within a label,
// whose quotes and brackets are escaped.
func (f *Figure) finishSVG(svg string, labels []label) []byte {
	svg = strings.ReplaceAll(svg, `"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`,
		`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)
	title := printable(f.Panels[0].Y.Label + " against " + f.Panels[0].X.Label)
	parts := strings.Split(strings.Replace(svg, "<g ", "<title>"+html.EscapeString(title)+"</title>\n<g ", 1), "<text ")
	out := []byte(parts[0])
	for i, l := range labels {
		out = fmt.Appendf(out, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s`, textWidth(l.text, l.size), parts[i+1])
	}
	return out
}
