package sequence

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

// Options say what to draw beside the chart itself.
type Options struct {
	Title string
	// Marks are the faults of items, and Faults those of the whole chart.
	Marks  map[*weave.Item]string
	Faults []string
	// Link, if set, returns where a reference leads.
	Link func(*ast.Expr) string
}

type layout struct {
	Options
	scene.Scene
	chart   *weave.Chart
	rows    []*Row
	lanes   []lane
	frames  map[*weave.Item]*extent
	gated   map[*Row][]*Row // the sends to each reference
	regions []scene.Shape
	wrapped map[wrapping]*scene.Text
}

type lane struct {
	name, kind *scene.Text
	reach      [2]int
	gap        int    // from the lifeline before
	loops      int    // messages to itself that are under way
	slanting   [2]int // and those to others

	x, free int // free is the top of the room that is left
	from    int // where the line starts, or zero until it has
	to      int // where a stop ends it, if nothing follows
	regions []*Row
	// latest is its last row so far. If that ended a method or a suspension, ended is one more than the index of its bar.
	latest *Row
	ended  int
}

func (l *lane) halfHead() int { return max(overhang, l.name.Width/2+pad+2, l.kind.Width/2+2) }

// Lay lays out a chart.
func Lay(chart *weave.Chart, options Options) *scene.Scene {
	l := begin(chart, options)
	for _, row := range l.rows {
		l.draw(row)
	}
	return l.finish()
}

func begin(chart *weave.Chart, options Options) *layout {
	l := &layout{Options: options, chart: chart, rows: Schedule(chart), frames: map[*weave.Item]*extent{}, gated: map[*Row][]*Row{}, lanes: make([]lane, max(1, len(chart.Instances)))}
	l.Scene.Title, l.wrapped, l.lanes[0] = options.Title, map[wrapping]*scene.Text{}, lane{name: &noText, kind: &noText}
	// The first lines are kept for the lifelines, which lie under the others.
	l.Lines, l.Labels = make([]scene.Line, len(chart.Instances), len(l.rows)+len(l.lanes)), make([]scene.Label, 0, len(l.rows)+2*len(l.lanes)+1)
	for i, instance := range chart.Instances {
		kind := instance.Kind
		if instance.Decomposed != "" {
			kind += " decomposed as " + instance.Decomposed
		}
		if instance.Comment != "" {
			kind += " (" + instance.Comment + ")"
		}
		l.lanes[i] = lane{name: l.wrap(instance.Name.Text, scene.Bold, noteWidth, 2), kind: l.wrap(kind, scene.Small, noteWidth, 2)}
	}
	for _, row := range l.rows {
		l.measure(row)
	}
	l.setColumns()
	l.drawHeads(l.drawTitle())
	return l
}

func (l *layout) setColumns() {
	x := margin + 2*pad
	for i := range l.lanes {
		this := &l.lanes[i]
		if i == 0 {
			x += max(this.reach[left], this.halfHead())
		} else {
			before := &l.lanes[i-1]
			x += max(leastGap, this.gap, before.reach[right]+this.reach[left]+pad, before.halfHead()+this.halfHead()+2*pad)
		}
		this.x = x
	}
	last := &l.lanes[len(l.lanes)-1]
	l.Width = x + max(last.reach[right], last.halfHead()) + 2*pad + margin
}

// drawTitle also draws what is said of the whole chart, and returns where it ends.
func (l *layout) drawTitle() int {
	y := margin + pad
	write := func(words string, font scene.Font, colour scene.Colour) {
		const leastWidth = 360
		text := l.wrap(words, font, max(leastWidth, l.Width-2*(margin+2*pad)), 6)
		l.Labels = append(l.Labels, scene.Label{Text: text, At: scene.Point{X: margin + pad, Y: y}, Colour: colour, Flush: true})
		y, l.Width = y+text.Height()+2, max(l.Width, text.Width+2*(margin+pad))
	}
	write(l.Options.Title, scene.Bold, scene.Ink)
	for _, remark := range slices.Concat([]string{l.chart.Comment}, l.chart.Texts) {
		if strings.TrimSpace(remark) != "" {
			write(remark, scene.Small, scene.Faint)
		}
	}
	for _, fault := range l.Faults {
		write("! "+fault, scene.Small, scene.Fault)
	}
	return y + pad
}

func (l *layout) drawHeads(top int) {
	met, born := make([]bool, len(l.lanes)), make([]bool, len(l.lanes))
	for _, row := range l.rows {
		for end := range row.ends {
			if end.Symbol == nil && !met[end.Lane] {
				met[end.Lane], born[end.Lane] = true, end.Role == weave.Born
			}
		}
	}
	kinds, names := 0, 0
	for i := range l.lanes {
		kinds, names = max(kinds, l.lanes[i].kind.Height()), max(names, l.lanes[i].name.Height())
	}
	for i := range l.lanes {
		if l.lanes[i].free = top + kinds + names + 2*pad + 2; !born[i] && i < len(l.chart.Instances) {
			l.drawHead(&l.lanes[i], top+kinds+2, names+pad)
		}
	}
}

// ends yields a row and, if it is a level message, its receive.
func (r *Row) ends(yield func(*Row) bool) {
	if yield(r) && r.Level {
		yield(r.Partners[0])
	}
}

func (l *layout) drawHead(ln *lane, top, height int) {
	half := max(overhang, ln.name.Width/2+pad+2)
	box := scene.Box{Left: ln.x - half, Top: top, Right: ln.x + half, Bottom: top + height}
	l.Shapes = append(l.Shapes, scene.Shape{Box: box, Stroke: scene.Ink, Fill: scene.Sky})
	l.centre(ln.name, box.Centre(), scene.Ink, "")
	l.centre(ln.kind, scene.Point{X: ln.x, Y: top - 2 - (ln.kind.Height()+1)/2}, scene.Faint, "")
	if ln.from == 0 {
		ln.from = box.Bottom
	}
}

func (l *layout) centre(text *scene.Text, at scene.Point, colour, ground scene.Colour) {
	if text.Lines != nil {
		box := scene.Around(at, text.Width, text.Height())
		l.Labels = append(l.Labels, scene.Label{Text: text, At: scene.Point{X: box.Left, Y: box.Top}, Colour: colour, Ground: ground})
	}
}

// take finds room for a row across its lifelines, no higher than least, and returns its top.
func (l *layout) take(low, high, least, height int) int {
	for i := low; i <= high; i++ {
		least = max(least, l.lanes[i].free)
	}
	for i := low; i <= high; i++ {
		l.lanes[i].free = least + height
	}
	return least
}

func (l *layout) finish() *scene.Scene {
	bottom := l.take(0, len(l.lanes)-1, 0, 0) + pad
	for i := range l.chart.Instances {
		ln := &l.lanes[i]
		for len(ln.regions) > 0 {
			l.closeRegion(ln, bottom-pad)
		}
		if ln.to == 0 {
			ln.to = bottom
			l.Shapes = append(l.Shapes, scene.Shape{Box: scene.Box{Left: ln.x - overhang, Top: bottom, Right: ln.x + overhang, Bottom: bottom + 6}, Stroke: scene.Ink, Fill: scene.Ink})
		}
		l.Lines[i] = scene.Line{Points: []scene.Point{{X: ln.x, Y: ln.from}, {X: ln.x, Y: ln.to}}, Colour: scene.Faint}
	}
	l.drawConnections()
	l.Height = bottom + 6 + 2*pad + margin
	l.Shapes = append(l.Shapes, scene.Shape{Box: scene.Box{Left: margin, Top: margin, Right: l.Width - margin, Bottom: l.Height - margin}, Stroke: scene.Faint})
	return new(l.Scene) // a copy, so that the rows can be freed
}
