// Package scene is a picture that has been laid out: lines, shapes and labels at
// fixed places. It is written as SVG, or as DOT with every position pinned.
//
// No font is opened. Text is measured with a table of Helvetica's widths, so a picture is the
// same on every machine. Each format has a function here that keeps the user's text from being syntax.
package scene

// A Point is in pixels from the top left.
type Point struct{ X, Y int }

// A Box is a rectangle.
type Box struct{ Left, Top, Right, Bottom int }

// Centre returns the middle of the box.
func (b Box) Centre() Point { return Point{(b.Left + b.Right) / 2, (b.Top + b.Bottom) / 2} }

func (b Box) size() (width, height int) { return b.Right - b.Left, b.Bottom - b.Top }

// Around returns the box with a centre and a size.
func Around(centre Point, width, height int) Box {
	return Box{centre.X - width/2, centre.Y - height/2, centre.X + (width+1)/2, centre.Y + (height+1)/2}
}

// A Scene is painted in the order of its fields, so shapes hide lines, and labels hide both.
type Scene struct {
	Title         string
	Width, Height int
	Lines         []Line
	Shapes        []Shape
	Labels        []Label
}

func (s *Scene) elements() int { return len(s.Lines) + len(s.Shapes) + len(s.Labels) }

// A Colour is written as in CSS. The empty colour is none.
type Colour string

// The palette. Pictures have their own light ground, so they read alike on light and dark pages.
const (
	Paper  Colour = "#ffffff"
	Ink    Colour = "#1f2937"
	Faint  Colour = "#6b7280"
	Accent Colour = "#1d4ed8"
	Fault  Colour = "#b91c1c"
	Sky    Colour = "#e8f0fe"
	Sand   Colour = "#fef6dc"
	Mist   Colour = "#f1f3f5"
)

// A Line goes through its points.
type Line struct {
	Points []Point
	Colour Colour
	Dashed bool
	// Head and Tail put an arrowhead at the last point and at the first.
	Head, Tail bool
}

// A Form is the outline of a shape.
type Form uint8

// The forms.
const (
	Rectangle Form = iota
	Rounded
	Circle
	Hexagon
	Tab // a rectangle with its lower right corner cut off
)

// A Shape fills a box.
type Shape struct {
	Box
	Form         Form
	Stroke, Fill Colour
	Dashed       bool
}

// Slope is how far the ends of a hexagon stand out.
const Slope = 10

// corners returns the outline of a hexagon or a tab.
func (s *Shape) corners() []Point {
	if s.Form == Hexagon {
		middle := s.Centre().Y
		return []Point{
			{s.Left, middle}, {s.Left + Slope, s.Top}, {s.Right - Slope, s.Top},
			{s.Right, middle}, {s.Right - Slope, s.Bottom}, {s.Left + Slope, s.Bottom},
		}
	}
	const cut = 6
	return []Point{
		{s.Left, s.Top}, {s.Right, s.Top},
		{s.Right, s.Bottom - cut}, {s.Right - cut, s.Bottom}, {s.Left, s.Bottom},
	}
}

// A Label is text at a place.
type Label struct {
	*Text
	At     Point // its top left
	Colour Colour
	Ground Colour // hides what is behind the text
	Link   string
	// Flush sets the lines to the left, and not in the centre.
	Flush bool
}

// Box returns the room that the label takes.
func (l *Label) Box() Box { return Box{l.At.X, l.At.Y, l.At.X + l.Width, l.At.Y + l.Height()} }
