package scene

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/emicklei/dot"

	"github.com/z120c/z120c/internal/grapheme"
)

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// Quote returns lines as a DOT string. The ending is \n to centre them, or \l to set them to the left.
// The library would quote them as Go does, which Graphviz reads differently.
func Quote(ending string, lines ...string) dot.Literal {
	// Graphviz refuses a string of 16 KB, and escapes take room. An ellipsis shows the cut.
	const longest = 1500
	var b strings.Builder
	for i, line := range lines {
		line = dotEscapes.Replace(Clean(grapheme.Shorten(line, longest)))
		if ending != "" && RightToLeft(line) {
			line += "\u200F" // Graphviz's SVG sets no direction, so this keeps a last sign at the left
		}
		b.WriteString(line)
		if i+1 < len(lines) || ending == `\l` {
			b.WriteString(ending)
		}
	}
	return dot.Literal(`"` + b.String() + `"`)
}

// Family is a list, because Graphviz takes Helvetica alone for a PostScript font, and falls back to a wider one.
const Family = "Helvetica,Arial,sans-serif"

// NewGraph returns a directed graph with a title and a light ground.
func NewGraph(title string) *dot.Graph {
	g := dot.NewGraph(dot.Directed)
	g.ID(string(Quote("", strings.TrimRight(title, `\`))))
	g.Attr("bgcolor", string(Paper))
	g.Attr("fontname", Family)
	return g
}

// A dotWriter gives the library a part of the scene at a time, since that takes kilobytes for each node.
type dotWriter struct {
	*dot.Graph        // the current part
	text       []byte // the earlier parts
	height     int    // of the scene: in DOT, y grows upward
	nodes      int    // in all the parts
	earlier    int    // the nodes of the earlier parts
}

// DOT returns the scene as a graph whose layout attribute makes dot keep every position.
func (s *Scene) DOT() []byte {
	const bytesPerElement = 380 // about
	w := &dotWriter{Graph: NewGraph(s.Title), height: s.Height, text: make([]byte, 0, bytesPerElement*s.elements())}
	w.Attr("layout", "nop")
	w.Attr("splines", "line")
	w.Attr("outputorder", "edgesfirst")
	// Two corners give the picture its size.
	w.point(Point{})
	w.point(Point{s.Width, s.Height})
	writeAll(w, s.Lines, w.line)
	writeAll(w, s.Shapes, func(shape *Shape) { w.shape(*shape) })
	writeAll(w, s.Labels, w.label)
	w.endPart()
	return append(w.text, "}\n"...)
}

func writeAll[T any](w *dotWriter, things []T, write func(*T)) {
	const nodesInAPart = 2000 // bounds the memory in use; every part is written
	for i := range things {
		write(&things[i])
		if w.nodes-w.earlier > nodesInAPart {
			w.endPart()
		}
	}
}

// endPart adds the current part to the text, and begins another.
func (w *dotWriter) endPart() {
	part := strings.TrimSuffix(w.String(), "}\n")
	if len(w.text) == 0 {
		w.text = append(w.text, part...) // with the head of the graph
	} else {
		w.addStatements(part)
	}
	w.Graph = dot.NewGraph(dot.Directed)
	w.earlier = w.nodes
}

// addStatements adds the nodes and edges of a later part. The library calls
// the nodes of each part n1, n2 and so on, so here they get a prefix.
func (w *dotWriter) addStatements(part string) {
	prefix := "p" + strconv.Itoa(w.earlier) + "n"
	for line := range strings.Lines(part) {
		if names, attributes, isStatement := strings.Cut(line, "["); isStatement {
			w.text = append(w.text, strings.ReplaceAll(names, "n", prefix)+"["...)
			w.text = append(w.text, attributes...)
		}
	}
}

// node numbers its nodes so that the library, which sorts them, keeps the order of painting.
func (w *dotWriter) node(b Box) dot.Node {
	w.nodes++
	x := float64(b.Left+b.Right) / 2
	y := float64(w.height) - float64(b.Top+b.Bottom)/2
	width, height := b.size()
	return w.Node(fmt.Sprintf("%09d", w.nodes)).
		Attr("label", "").
		Attr("pos", fmt.Sprintf("%g,%g!", x, y)).
		Attr("width", inches(width)).
		Attr("height", inches(height))
}

func inches(pixels int) string { return strconv.FormatFloat(float64(pixels)/72, 'f', 3, 64) }

func (w *dotWriter) point(p Point) dot.Node {
	return w.node(Around(p, 0, 0)).Attr("shape", "point").Attr("style", "invis")
}

// line writes an edge for each segment, between invisible nodes.
func (w *dotWriter) line(l *Line) {
	from := w.point(l.Points[0])
	last := len(l.Points) - 1
	for i := 1; i <= last; i++ {
		to := w.point(l.Points[i])
		edge := w.Edge(from, to).
			Attr("color", string(l.Colour)).
			Attr("dir", direction(l.Head && i == last, l.Tail && i == 1)).
			Attr("arrowsize", "0.8")
		if l.Dashed {
			edge.Dashed()
		}
		from = to
	}
}

// direction names the ends of an edge that have an arrowhead.
func direction(head, tail bool) string {
	switch {
	case head && tail:
		return "both"
	case head:
		return "forward"
	case tail:
		return "back"
	}
	return "none"
}

func (w *dotWriter) shape(s Shape) {
	style := "solid"
	form := "box"
	switch s.Form {
	case Hexagon, Tab: // Graphviz has neither in these proportions, so they are an outline around a blank
		corners := s.corners()
		w.line(&Line{Points: append(corners, corners[0]), Colour: s.Stroke})
		s.Box = Box{s.Left + Slope, s.Top + 1, s.Right - Slope, s.Bottom - 1}
		s.Stroke = ""
		s.Fill = Paper
	case Rounded:
		style = "rounded"
	case Circle:
		form = "circle"
	}
	if s.Dashed {
		style = "dashed"
	}
	w.node(s.Box).
		Attr("shape", form).
		Attr("fixedsize", "true").
		Attr("style", style+",filled").
		Attr("color", paint(s.Stroke)).
		Attr("fillcolor", paint(s.Fill))
}

func paint(c Colour) string { return string(cmp.Or(c, "transparent")) }

func (w *dotWriter) label(l *Label) {
	ending := `\n`
	if l.Flush {
		ending = `\l`
	}
	n := w.node(l.Box()).
		Attr("label", Quote(ending, l.Lines...)).
		Attr("shape", "box").
		Attr("fixedsize", "shape").
		Attr("margin", "0").
		Attr("style", "filled").
		Attr("color", "transparent").
		Attr("fillcolor", paint(l.Ground)).
		Attr("fontname", Family).
		Attr("fontsize", strconv.Itoa(l.Font.size())).
		Attr("fontcolor", string(l.Colour))
	if l.Whole != "" {
		n.Attr("tooltip", Quote("", l.Whole))
	}
}
