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

// Formats lists what [Figure.Encode] can write.
func Formats() []string { return []string{"svg", "png", "pdf"} }

const (
	pngDPI     = 300
	mostPixels = 64e6 // a larger PNG gets a lower resolution
)

// Encode draws the figure, which must have a panel, in one of the [Formats].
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
		return nil, fmt.Errorf("unknown format %q (valid: %s)", format, strings.Join(Formats(), ", "))
	}
	s.paint(canvas, float64(width), float64(height))
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("drawing the %s: %w", format, err)
	}
	if format == "svg" {
		return f.finishSVG(out.Bytes()), nil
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

// finishSVG names fonts to fall back on, and adds a title for screen readers. Neither pattern can
// occur in a label, whose quotes and brackets are escaped.
func (f *Figure) finishSVG(svg []byte) []byte {
	svg = bytes.ReplaceAll(svg, []byte(`"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`),
		[]byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
	title := printable(f.Panels[0].Y.Label + " against " + f.Panels[0].X.Label)
	return bytes.Replace(svg, []byte("<g "), []byte("<title>"+html.EscapeString(title)+"</title>\n<g "), 1)
}
