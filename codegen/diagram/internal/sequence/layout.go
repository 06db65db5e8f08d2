package sequence

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

// Sizes, in pixels.
const (
	pad        = 8   // the usual space between two things
	margin     = 10  // outside the chart's frame
	leastGap   = 110 // between lifelines
	labelWidth = 190 // at which a message's label wraps
	noteWidth  = 170 // at which a note wraps
	overhang   = 30  // of a condition or a reference, past its outer lifelines
	timerArm   = 24  // from a lifeline to a timer's symbol
	noteIndent = 22  // from a lifeline to a note's bracket
	regionHalf = 5   // half the width of a coregion, a method or a suspension
	footHeight = 6   // of the bar that ends a lifeline
	leastTurn  = 18  // from a lifeline to the turn of a message to itself
)

// A side is a direction from a lifeline.
type side int8

const (
	left side = iota
	right
)

// sign returns the direction of x.
func (s side) sign() int { return 2*int(s) - 1 }

// choose returns the value for this side.
func (s side) choose(onLeft, onRight int) int {
	if s == left {
		return onLeft
	}
	return onRight
}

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
	lanes   []lane // at least one, even if the chart has no instance
	frames  map[*weave.Item]*frame
	gated   map[*Row][]*Row // the sends to each reference
	regions []scene.Shape   // the bars on lifelines, in the order in which they ended
	wrapped map[wrapping]*scene.Text
}

type lane struct {
	name, kind *scene.Text

	// Measuring sets these.
	reach    [2]int // by side: how far things stand out
	gap      int    // the least distance from the lifeline before
	loops    int    // messages to itself that are under way
	slanting [2]int // by side: messages to others that are under way
	x        int    // of the lifeline

	// Drawing sets these.
	free    int    // the top of the room that is left
	from    int    // where the line starts, or zero until it has
	to      int    // where a stop ends it, or zero if that is not its last event so far
	regions []*Row // the starts of those that are open
	latest  *Row   // its last event so far
	ended   int    // if latest ended a region, one more than the index of that in layout.regions
}

// halfBox returns half the width of the box with the instance's name.
func (ln *lane) halfBox() int { return max(overhang, ln.name.Width/2+pad+2) }

// halfHead is halfBox with the instance's kind, which stands above the box.
func (ln *lane) halfHead() int { return max(ln.halfBox(), ln.kind.Width/2+2) }

// LayOut lays out a chart.
func LayOut(chart *weave.Chart, options Options) *scene.Scene {
	l := begin(chart, options)
	for _, row := range l.rows {
		l.draw(row)
	}
	return l.finish()
}

// begin schedules and measures a chart, and draws what stands above its rows.
func begin(chart *weave.Chart, options Options) *layout {
	l := &layout{
		Options: options,
		Scene:   scene.Scene{Title: options.Title},
		chart:   chart,
		rows:    Schedule(chart),
		frames:  map[*weave.Item]*frame{},
		gated:   map[*Row][]*Row{},
		wrapped: map[wrapping]*scene.Text{},
	}
	l.addLanes()
	// The first lines are kept for the lifelines, which lie under the others.
	l.Lines = make([]scene.Line, len(chart.Instances), len(l.rows)+len(l.lanes))
	l.Labels = make([]scene.Label, 0, len(l.rows)+2*len(l.lanes)+1)

	for _, row := range l.rows {
		l.measure(row)
	}
	l.setColumns()
	top := l.drawTitle()
	l.drawHeads(top)
	return l
}

func (l *layout) addLanes() {
	l.lanes = make([]lane, max(1, len(l.chart.Instances)))
	l.lanes[0] = lane{name: &noText, kind: &noText}
	for i, instance := range l.chart.Instances {
		kind := instance.Kind
		if instance.Decomposed != "" {
			kind += " decomposed as " + instance.Decomposed
		}
		if instance.Comment != "" {
			kind += " (" + instance.Comment + ")"
		}
		l.lanes[i].name = l.wrap(instance.Name.Text, scene.Bold, noteWidth, 2)
		l.lanes[i].kind = l.wrap(kind, scene.Small, noteWidth, 2)
	}
}

// setColumns puts each lifeline as far to the left as the measures allow.
func (l *layout) setColumns() {
	first := &l.lanes[0]
	first.x = margin + 2*pad + max(first.reach[left], first.halfHead())
	for i := 1; i < len(l.lanes); i++ {
		before, this := &l.lanes[i-1], &l.lanes[i]
		forContents := before.reach[right] + this.reach[left] + pad
		forHeads := before.halfHead() + this.halfHead() + 2*pad
		this.x = before.x + max(leastGap, this.gap, forContents, forHeads)
	}
	last := &l.lanes[len(l.lanes)-1]
	l.Width = last.x + max(last.reach[right], last.halfHead()) + 2*pad + margin
}

// drawTitle also draws what is said of the whole chart, and returns where it ends.
func (l *layout) drawTitle() int {
	y := margin + pad
	write := func(words string, font scene.Font, colour scene.Colour) {
		const leastWidth = 360
		text := l.wrap(words, font, max(leastWidth, l.Width-2*(margin+2*pad)), 6)
		l.Labels = append(l.Labels, scene.Label{Text: text, At: at(margin+pad, y), Colour: colour, Flush: true})
		l.Width = max(l.Width, text.Width+2*(margin+pad))
		y += text.Height() + 2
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

// drawHeads draws, all at one height, the heads of the instances that exist from the start.
func (l *layout) drawHeads(top int) {
	var kindHeight, nameHeight int
	for i := range l.lanes {
		kindHeight = max(kindHeight, l.lanes[i].kind.Height())
		nameHeight = max(nameHeight, l.lanes[i].name.Height())
	}
	created := l.createdLanes()
	for i := range l.lanes {
		l.lanes[i].free = top + kindHeight + nameHeight + 2*pad + 2
		if !created[i] && i < len(l.chart.Instances) {
			l.drawHead(&l.lanes[i], top+kindHeight+2, nameHeight+pad)
		}
	}
}

// createdLanes marks the lanes whose first event is their creation.
func (l *layout) createdLanes() []bool {
	hasEvent := make([]bool, len(l.lanes))
	created := make([]bool, len(l.lanes))
	for _, row := range l.rows {
		for end := range row.ends {
			if end.Symbol == nil && !hasEvent[end.Lane] {
				hasEvent[end.Lane] = true
				created[end.Lane] = end.Role == weave.Born
			}
		}
	}
	return created
}

func (l *layout) drawHead(ln *lane, top, height int) {
	box := scene.Box{Left: ln.x - ln.halfBox(), Top: top, Right: ln.x + ln.halfBox(), Bottom: top + height}
	l.shape(scene.Shape{Box: box, Stroke: scene.Ink, Fill: scene.Sky})
	l.centre(ln.name, box.Centre(), scene.Ink, "")
	l.centre(ln.kind, at(ln.x, top-2-(ln.kind.Height()+1)/2), scene.Faint, "")
	if ln.from == 0 {
		ln.from = box.Bottom
	}
}

// occupy takes room of some height across the lanes from low to high, and returns its top.
// That is as high as those lanes are free, but not above least.
func (l *layout) occupy(low, high, least, height int) int {
	top := least
	for i := low; i <= high; i++ {
		top = max(top, l.lanes[i].free)
	}
	for i := low; i <= high; i++ {
		l.lanes[i].free = top + height
	}
	return top
}

// finish draws what had to wait for all the rows: the lifelines, the arrows and the chart's frame.
func (l *layout) finish() *scene.Scene {
	bottom := l.occupy(0, len(l.lanes)-1, 0, 0) + pad
	for i := range l.chart.Instances {
		l.drawLifeline(i, bottom)
	}
	l.drawConnections()

	// The regions lie under the other shapes. The inner ones ended first, and go on top of the outer.
	slices.Reverse(l.regions)
	l.Shapes = append(l.regions, l.Shapes...)

	l.Height = bottom + footHeight + 2*pad + margin
	border := scene.Box{Left: margin, Top: margin, Right: l.Width - margin, Bottom: l.Height - margin}
	l.shape(scene.Shape{Box: border, Stroke: scene.Faint})
	return new(l.Scene) // a copy, so that the rows can be freed
}

func (l *layout) drawLifeline(number, bottom int) {
	ln := &l.lanes[number]
	for len(ln.regions) > 0 {
		l.closeRegion(ln, bottom-pad)
	}
	if ln.to == 0 {
		ln.to = bottom
		foot := scene.Box{Left: ln.x - overhang, Top: bottom, Right: ln.x + overhang, Bottom: bottom + footHeight}
		l.shape(scene.Shape{Box: foot, Stroke: scene.Ink, Fill: scene.Ink})
	}
	l.Lines[number] = scene.Line{Points: []scene.Point{at(ln.x, ln.from), at(ln.x, ln.to)}, Colour: scene.Faint}
}
