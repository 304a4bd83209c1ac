// Package chart lays out line charts and writes them as SVG, PNG or PDF. It knows nothing of rows.
//
// Every text gets room of its own: legends lie below the axes, long texts wrap, and the figure
// grows to hold them. The layout is a list of shapes and labels, which gonum/plot's canvases paint.
// Its top package is not imported, as that parses twelve fonts whenever the program starts.
package chart

// Figure is a grid of panels.
type Figure struct {
	Title  string
	Panels []Panel
	Shared bool     // all panels have the same ranges, so that they can be compared
	Notes  []string // small print at the foot

	// In inches, or 0 for the default. Height is that of one row of panels without its legend.
	Width, Height float64
}

// Panel is one pair of axes.
type Panel struct {
	Title   string
	X, Y    Axis
	Series  []Series
	Callout []Callout
}

// Axis describes a direction. Its range follows from the data.
type Axis struct {
	Label string
	// Log needs values of 0 or more. Zero gets a place of its own, beyond a break in the axis.
	Log      bool
	Whole    bool // ticks are whole numbers
	FromZero bool
	// With Categories, a value is an index into them. Only X can have any.
	Categories []string
}

// Kind says how a series is drawn.
type Kind int

// The kinds of series.
const (
	Line    Kind = iota // markers joined by a line
	Markers             // markers alone
	OnCurve             // markers alone, but with a line in the legend: that of a Curve in the same style
	Curve               // a line alone
	Area                // a line, filled down to the axis
	Level               // a horizontal line through the whole panel, at the Y of its one point
	Band                // a line alone, with its intervals as a tint
)

// Series is one entry of the legend.
type Series struct {
	Label  string // empty to stay out of the legend
	Kind   Kind
	Style  int // picks the colour, marker and dashes
	Points []Point
}

// Point is a value with its interval.
type Point struct {
	X, Y      float64 // a Y of NaN breaks the line
	Low, High float64 // equal for no interval
	Hollow    bool
	Cross     bool // with a Y of NaN: put a cross at the top of the panel
}

// Callout names a point of a falling curve.
type Callout struct {
	X, Y float64
	Text string
}
