package scene

import (
	"cmp"
	"html"
	"math"
	"strconv"
	"strings"
)

type svgWriter struct{ text []byte }

func (w *svgWriter) write(text string) { w.text = append(w.text, text...) }

// put writes text in which each ? stands for the next number. It is many times faster than fmt.
func (w *svgWriter) put(text string, numbers ...int) {
	for _, number := range numbers {
		at := strings.IndexByte(text, '?')
		w.write(text[:at])
		w.text = strconv.AppendInt(w.text, int64(number), 10)
		text = text[at+1:]
	}
	w.write(text)
}

// paint writes a colour and the closing quote after the start of an attribute.
func (w *svgWriter) paint(start string, colour Colour) {
	w.write(start)
	w.write(string(cmp.Or(colour, "none")))
	w.write(`"`)
}

func (w *svgWriter) title(text string) {
	w.write("<title>" + html.EscapeString(text) + "</title>")
}

// SVG returns the scene as a standalone image. It has no ids and no style sheet, so a page can hold many inline.
func (s *Scene) SVG() []byte {
	const bytesPerElement = 120 // about
	w := &svgWriter{make([]byte, 0, bytesPerElement*s.elements())}
	w.write(`<svg xmlns="http://www.w3.org/2000/svg" role="img"`)
	w.put(` width="?" height="?" viewBox="0 0 ? ?"`, s.Width, s.Height, s.Width, s.Height)
	w.write(` font-family="Helvetica, Arial, 'Liberation Sans', sans-serif"`)
	w.put(` font-size="?" text-anchor="middle">`+"\n", Plain.size())
	w.title(Clean(s.Title))
	w.put("\n"+`<rect width="?" height="?" rx="6" fill="`+string(Paper)+`"/>`+"\n", s.Width, s.Height)

	// Half a pixel puts the lines on whole pixels, where they are sharp.
	w.write(`<g fill="none" stroke-width="1.2" stroke-linejoin="round" transform="translate(.5 .5)">` + "\n")
	for i := range s.Lines {
		w.line(&s.Lines[i])
	}
	for i := range s.Shapes {
		w.shape(&s.Shapes[i])
	}
	w.write("</g>\n")
	for i := range s.Labels {
		w.label(&s.Labels[i])
	}
	w.write("</svg>\n")
	return w.text
}

// path begins an element, and leaves its attribute d open.
func (w *svgWriter) path(points []Point) {
	w.write(`<path d="M`)
	for i, p := range points {
		if i > 0 {
			w.write(" ")
		}
		w.put("? ?", p.X, p.Y)
	}
}

// stroke ends an element.
func (w *svgWriter) stroke(colour Colour, dashed bool) {
	w.paint(` stroke="`, colour)
	if dashed {
		w.write(` stroke-dasharray="4 3"`)
	}
	w.write("/>\n")
}

func (w *svgWriter) line(l *Line) {
	w.path(l.Points)
	w.write(`"`)
	w.stroke(l.Colour, l.Dashed)
	if l.Head {
		last := len(l.Points) - 1
		w.arrowhead(l.Points[last-1], l.Points[last], l.Colour)
	}
	if l.Tail {
		w.arrowhead(l.Points[1], l.Points[0], l.Colour)
	}
}

func (w *svgWriter) arrowhead(from, tip Point, colour Colour) {
	const length, halfWidth = 10, 4
	dx, dy := float64(tip.X-from.X), float64(tip.Y-from.Y)
	distance := max(1, math.Sqrt(float64(dx*dx)+float64(dy*dy)))
	corner := func(side float64) Point {
		// The conversions keep multiply and add apart, so that every processor rounds alike.
		x := float64(dx*length) + float64(dy*side)
		y := float64(dy*length) - float64(dx*side)
		return Point{tip.X - int(math.Round(x/distance)), tip.Y - int(math.Round(y/distance))}
	}
	w.path([]Point{tip, corner(halfWidth), corner(-halfWidth)})
	w.paint(`z" fill="`, colour)
	w.write("/>\n")
}

func (w *svgWriter) shape(s *Shape) {
	width, height := s.size()
	switch s.Form {
	case Rectangle:
		w.put(`<rect x="?" y="?" width="?" height="?"`, s.Left, s.Top, width, height)
	case Rounded:
		w.put(`<rect x="?" y="?" width="?" height="?" rx="10"`, s.Left, s.Top, width, height)
	case Circle:
		w.put(`<circle cx="?" cy="?" r="?"`, s.Centre().X, s.Centre().Y, width/2)
	case Hexagon, Tab:
		w.path(s.corners())
		w.write(`z"`)
	}
	w.paint(` fill="`, s.Fill)
	w.stroke(s.Stroke, s.Dashed)
}

var fontAttributes = [...]string{Bold: ` font-weight="bold"`, Small: ` font-size="11"`}

func (w *svgWriter) label(l *Label) {
	if l.Link != "" {
		w.write(`<a href="` + html.EscapeString(l.Link) + `" text-decoration="underline">`)
		defer w.write("</a>\n")
	}
	if l.Whole != "" {
		w.write("<g>")
		w.title(l.Whole)
		defer w.write("</g>\n")
	}
	if l.Ground != "" {
		w.put(`<rect x="?" y="?" width="?" height="?"`, l.At.X-1, l.At.Y+1, l.Width+2, l.Height()-1)
		w.paint(` fill="`, l.Ground)
		w.write("/>")
	}
	for i := range l.Lines {
		w.labelLine(l, i)
	}
}

func (w *svgWriter) labelLine(l *Label, number int) {
	isRightToLeft := RightToLeft(l.Lines[0])
	baseline := l.At.Y + number*l.Font.lineHeight() + l.Font.size()
	switch {
	case l.Flush && isRightToLeft: // such a text has its end on the left
		w.put(`<text x="?" y="?" text-anchor="end"`, l.At.X, baseline)
	case l.Flush:
		w.put(`<text x="?" y="?" text-anchor="start"`, l.At.X, baseline)
	default:
		w.put(`<text x="?" y="?"`, l.At.X+l.Width/2, baseline)
	}
	if isRightToLeft {
		w.write(` direction="rtl" unicode-bidi="embed"`)
	}
	w.write(fontAttributes[l.Font])
	w.paint(` fill="`, l.Colour)
	w.write(">")
	w.write(html.EscapeString(l.Lines[number]))
	w.write("</text>\n")
}
