package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func (l label) bounds() box {
	width, above, below := textWidth(l.text, l.size), 0.72*l.size, 0.2*l.size
	if l.upwards {
		return box{l.at.x - above, l.at.y - width, l.at.x + below, l.at.y}
	}
	return box{l.at.x, l.at.y - above, l.at.x + width, l.at.y + below}
}

func (b box) overlaps(o box) bool {
	const slack = 0.01 // an exponent touches its base
	return b.left+slack < o.right && o.left+slack < b.right && b.top+slack < o.bottom && o.top+slack < b.bottom
}

func randomFigure(r *rand.Rand) *Figure {
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	text := func() string {
		return strings.Repeat([]string{"Steps ", "min(1,f/K)*", "W"}[r.IntN(3)], int(pick(1, 2, 12)))
	}
	numbers := func(log bool) func() float64 {
		centre, spread := pick(1e-9, 1e-3, 1, 64, 2e4, 1e12, 9e18), pick(0, 1e-15, 1e-6, 0.1, 2, 15)
		return func() float64 {
			if r.IntN(40) == 0 {
				return 0
			}
			if log {
				return centre * math.Exp(spread*r.Float64())
			}
			return centre * (1 + spread*(r.Float64()-0.5))
		}
	}
	f := &Figure{Title: text(), Shared: r.IntN(2) == 0, Notes: []string{text()}, Width: pick(0, 0, 1.5, 3.3), Height: pick(0, 0, 1.5)}
	x, y := Axis{Label: text(), Log: r.IntN(2) == 0}, Axis{Label: text(), Log: r.IntN(2) == 0}
	nextX, nextY := numbers(x.Log), numbers(y.Log)
	if r.IntN(5) == 0 {
		x.Categories = []string{text(), text(), text()}
		nextX = func() float64 { return pick(0, 1, 2) }
	}
	for i := range int(pick(1, 1, 2, 5)) {
		panel := Panel{Title: text(), X: x, Y: y}
		for style := range int(pick(1, 3, 12)) {
			s := Series{Label: fmt.Sprint(style*int(pick(1, float64(i+1))), text()), Kind: Kind(r.IntN(int(Level) + 1)), Style: style}
			for range int(pick(1, 6)) {
				v := nextY()
				s.Points = append(s.Points, Point{X: nextX(), Y: v, Low: v - math.Abs(v)*pick(0, 1e-9, 2), High: v})
			}
			panel.Series = append(panel.Series, s)
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
}

func TestNothingOverlapsOrIsCutOff(t *testing.T) {
	for seed := range uint64(100) {
		s := randomFigure(rand.New(rand.NewPCG(seed, 0))).layOut()
		inside := func(at spot) bool { return at.x >= 0 && at.x <= s.width && at.y >= 0 && at.y <= s.height }
		var taken []box
		for _, shape := range s.shapes {
			if i := slices.IndexFunc(shape.path, func(at spot) bool { return !inside(at) }); i >= 0 {
				t.Fatalf("seed %d: a shape reaches %v on a sheet of %v by %v", seed, shape.path[i], s.width, s.height)
			}
			if shape.closed && shape.ink == framePen.ink {
				taken = append(taken, box{shape.path[0].x, shape.path[0].y, shape.path[2].x, shape.path[2].y})
			}
		}
		for _, l := range s.labels {
			b := l.bounds()
			if !inside(spot{b.left, b.top}) || !inside(spot{b.right, b.bottom}) {
				t.Fatalf("seed %d: %q at %v is cut off on a sheet of %v by %v", seed, l.text, b, s.width, s.height)
			}
			if i := slices.IndexFunc(taken, b.overlaps); i >= 0 {
				t.Fatalf("seed %d: %q at %v overlaps a frame or label at %v", seed, l.text, b, taken[i])
			}
			taken = append(taken, b)
		}
	}
}

func TestTicks(t *testing.T) {
	for _, test := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{0, 1}, "0.0 0.2 0.4 0.6 0.8 1.0"},
		{Axis{}, []float64{-0.3, 0.3}, "–0.3 –0.2 –0.1 0.0 0.1 0.2 0.3"},
		{Axis{}, []float64{1000, 22000}, "0 5,000 10,000 15,000 20,000"},
		{Axis{Whole: true}, []float64{1, 3}, "1 2 3"},
		{Axis{Whole: true}, []float64{8}, "7 8 9"},
		{Axis{Log: true, Whole: true}, []float64{4, 16, 64}, "4 8 16 32 64"},
		{Axis{Log: true}, []float64{1200, 22000}, "1,000 2,000 5,000 10,000 20,000"},
		{Axis{Log: true}, []float64{0, 1e-4, 1e-1}, "0 10–4 10–3 10–2 10–1"},
		{Axis{Log: true}, []float64{0}, "–1.0 –0.5 0.0 0.5 1.0"},
	} {
		s := newScale(test.axis, test.values, nil)
		var labels []string
		for _, tick := range s.ticks(300, tick.width) {
			labels = append(labels, tick.text+tick.exponent)
		}
		if got := strings.Join(labels, " "); got != test.want {
			t.Errorf("%+v over %v has the ticks %q, want %q", test.axis, test.values, got, test.want)
		}
	}
}

func TestLogScalePlacesDecadesEvenlyAndZeroApart(t *testing.T) {
	s := newScale(Axis{Log: true}, []float64{0, 1, 100}, nil)
	if middle := (s.place(1) + s.place(100)) / 2; math.Abs(s.place(10)-middle) > 1e-12 {
		t.Errorf("10 is at %v, want %v", s.place(10), middle)
	}
	if s.place(0) <= 0 || s.place(0) >= zeroBreak || s.place(1) <= zeroBreak {
		t.Errorf("0 is at %v and 1 at %v, want them on either side of the break", s.place(0), s.place(1))
	}
}

func TestStylesDiffer(t *testing.T) {
	seen := make(map[string]bool)
	for style := range 210 {
		s := Series{Style: style}
		seen[fmt.Sprint(s.pen(), s.marker(spot{}, 1, false).path)] = true
	}
	if len(seen) != 210 {
		t.Errorf("only %d of 210 styles differ", len(seen))
	}
}

const awkward = `<text a="b">&amp; 'c' $x^2$ \ (`

func awkwardFigure() *Figure {
	series := Series{Label: awkward, Points: []Point{{X: 1, Y: 2}}}
	return &Figure{Title: "bell\a\xff→", Panels: []Panel{{X: Axis{Label: awkward}, Y: Axis{Label: "<g "}, Series: []Series{series}}}}
}

func TestTextStaysTextInSVG(t *testing.T) {
	svg, err := awkwardFigure().Encode("svg")
	if err != nil {
		t.Fatal(err)
	}
	found := make(map[string]int)
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			found[string(text)]++
		}
	}
	if found[awkward] != 2 || found["bell ?→"] != 1 || found["<g against "+awkward] != 1 {
		t.Errorf("the texts are %v", found)
	}
	if !bytes.Contains(svg, []byte("Arial,Helvetica,sans-serif")) {
		t.Error("there are no fonts to fall back on")
	}
}

func TestOtherFormats(t *testing.T) {
	f := awkwardFigure()
	encoded, err := f.Encode("png")
	if err != nil {
		t.Fatal(err)
	}
	if config, err := png.DecodeConfig(bytes.NewReader(encoded)); err != nil || config.Width != 5*pngDPI {
		t.Errorf("the PNG is %d pixels wide, error %v", config.Width, err)
	}
	if encoded, err = f.Encode("pdf"); err != nil || !bytes.HasPrefix(encoded, []byte("%PDF-")) || !bytes.Contains(encoded, []byte("/FontFile2")) {
		t.Errorf("got no PDF with its font embedded, error %v", err)
	}
	if got := westernEuropean("2·N² – ×→"); got != "2\xb7N\xb2 \x96 \xd7?" {
		t.Errorf("the PDF's text is %q", got)
	}
	if _, err := f.Encode("gif"); err == nil {
		t.Error("gif was accepted")
	}
}

func TestAListWrapsBetweenItsItems(t *testing.T) {
	const first, second = "N = 32, C = 8, K = 5, constant back-off,", "shock = 8, greedy entry"
	lines := wrap(first+" "+second, textSize, textWidth(first+" shock = ", textSize))
	if len(lines) != 2 || lines[0] != first || lines[1] != second {
		t.Errorf("got %q", lines)
	}
}
