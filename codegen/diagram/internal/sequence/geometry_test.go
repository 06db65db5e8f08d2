package sequence

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/lower/weave"
	"github.com/z120c/z120c/parser"
)

func overlap(a, b scene.Box) bool {
	return a.Left < b.Right && b.Left < a.Right && a.Top < b.Bottom && b.Top < a.Bottom
}

func within(inner, outer scene.Box) bool {
	return outer.Left <= inner.Left && inner.Right <= outer.Right && outer.Top <= inner.Top && inner.Bottom <= outer.Bottom
}

// A mark is how much of a scene has been drawn.
type mark struct{ lines, shapes, labels int }

func boxesSince(s *scene.Scene, m mark) (boxes []scene.Box) {
	for _, line := range s.Lines[m.lines:] {
		for _, p := range line.Points {
			boxes = append(boxes, scene.Around(p, 0, 0))
		}
	}
	for _, shape := range s.Shapes[m.shapes:] {
		boxes = append(boxes, shape.Box)
	}
	for _, label := range s.Labels[m.labels:] {
		boxes = append(boxes, label.Box())
	}
	return boxes
}

// layOut is LayOut, but notes what each row draws, and returns the rows that leave their frames.
func layOut(chart *weave.Chart) (s *scene.Scene, faults []string) {
	options := Options{Title: "msc " + chart.Name.Text}
	options.Marks, options.Faults = Mark(chart, chart.Diagnostics)
	l, drawn, frames := begin(chart, options), map[*Row][]scene.Box{}, map[*weave.Item]scene.Box{}
	for _, row := range l.rows {
		before := mark{len(l.Lines), len(l.Shapes), len(l.Labels)}
		l.draw(row)
		if drawn[row] = boxesSince(&l.Scene, before); row.Part == Bottom {
			frames[row.Item] = row.box
		}
	}
	for row, boxes := range drawn {
		if frame, framed := frames[row.In.Frame]; framed && slices.ContainsFunc(boxes, func(b scene.Box) bool { return !within(b, frame) }) {
			faults = append(faults, fmt.Sprint(row.Span().Position(), " is outside its frame"))
		}
	}
	return l.finish(), faults
}

func geometryFaults(chart *weave.Chart, acyclic bool) []string {
	s, faults := layOut(chart)
	for _, box := range boxesSince(s, mark{}) {
		if !within(box, scene.Box{Left: margin, Top: margin, Right: s.Width - margin, Bottom: s.Height - margin}) {
			faults = append(faults, fmt.Sprint(box, " is outside the page"))
		}
	}
	for i, label := range s.Labels {
		for _, other := range s.Labels[:i] {
			if overlap(label.Box(), other.Box()) {
				faults = append(faults, fmt.Sprint(label.Lines, " is over ", other.Lines))
			}
		}
	}
	for _, line := range s.Lines {
		if acyclic && line.Head && !line.Tail && line.Points[len(line.Points)-1].Y < line.Points[0].Y {
			faults = append(faults, fmt.Sprint(line.Points, " points upward"))
		}
	}
	return faults
}

// checkGeometry returns the number of charts that it has checked.
func checkGeometry(t *testing.T, name, text string) (checked int) {
	t.Helper()
	file, diagnostics := parser.Parse(name, []byte(text), parser.Options{})
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	for _, chart := range file.Charts {
		if chart.Graph != nil || diagnostics.HasErrors() {
			continue
		}
		g, _ := spec.Lower(chart)
		cyclic := g != nil && slices.ContainsFunc(g.Charts(), func(c *msg.Chart) bool { return c.Cycle() != nil })
		if faults := geometryFaults(spec.Weave(chart), !cyclic); faults != nil {
			t.Errorf("%s, chart %s: %s", name, chart.Name.Text, strings.Join(faults[:min(3, len(faults))], "; "))
		}
		checked++
	}
	return checked
}

func TestGeometryOfTheFixtures(t *testing.T) {
	for i, text := range msgtest.Fixtures(t, "../../../../testdata/z120") {
		checkGeometry(t, fmt.Sprint("fixture ", i), text)
	}
}

func TestGeometryOfTheCorpus(t *testing.T) {
	if os.Getenv("Z120_CORPUS") == "" {
		t.Skip("Z120_CORPUS does not name the corpus")
	}
	checked := 0
	for _, pattern := range []string{"*/*.*", "*/*/*.*"} {
		paths, _ := filepath.Glob(filepath.Join(os.Getenv("Z120_CORPUS"), pattern))
		for _, path := range paths {
			text, _ := os.ReadFile(path)
			checked += checkGeometry(t, path, string(text))
		}
	}
	if t.Log(checked, "charts"); checked < 500 {
		t.Error("too few charts were checked")
	}
}

// An author writes the events of a random chart in an order in which they could happen.
type author struct {
	*rand.Rand
	strings.Builder
	messages int
}

func (a *author) words() string {
	return "'" + strings.Repeat([]string{"m", "Wide ", "long_name_", "字"}[a.IntN(4)], 1+a.IntN(3)*a.IntN(4)*a.IntN(5)) + "'"
}

func (a *author) write(format string, args ...any) {
	if fmt.Fprintf(&a.Builder, format, args...); a.IntN(12) == 0 {
		a.WriteString(" comment " + a.words())
	}
	a.WriteString(";\n")
}

func (a *author) some(lanes []string) []string {
	chosen := slices.DeleteFunc(slices.Clone(lanes), func(string) bool { return a.IntN(3) == 0 })
	return append(chosen, lanes[:max(0, 1-len(chosen))]...)
}

func (a *author) block(lanes []string, depth int) {
	var inFlight []string
	for left := a.IntN(7); left > 0 || len(inFlight) > 0; left-- {
		lane := lanes[a.IntN(len(lanes))]
		switch roll := a.IntN(12); {
		case len(inFlight) > 0 && (left <= 0 || roll < 4):
			at := a.IntN(len(inFlight))
			a.write("%s", inFlight[at])
			inFlight = slices.Delete(inFlight, at, at+1)
		case roll < 7:
			a.messages++
			peer, name := lanes[a.IntN(len(lanes))], fmt.Sprint(a.words(), ",", a.messages)
			a.write("%s: out %s to %s", lane, name, peer)
			inFlight = append(inFlight, fmt.Sprintf("%s: in %s from %s", peer, name, lane))
		case roll < 9 && depth > 0:
			a.frame(a.some(lanes), depth-1)
		case roll == 9:
			a.write("%s: %s %s", strings.Join(a.some(lanes), ", "), []string{"condition", "reference"}[a.IntN(2)], a.words())
		default:
			a.local(lane)
		}
	}
}

func (a *author) local(lane string) {
	forms := []string{
		"action %s", "starttimer %s [5]", "stoptimer %s", "timeout %s", "out %s to env", "in %s from env", "out %s to lost", "in %s from found",
		"concurrent; action %s; out x to env; endconcurrent", "method; action %s; endmethod", "action %s; time [1,2]",
	}
	a.write(lane+": "+forms[a.IntN(len(forms))], a.words())
}

func (a *author) frame(lanes []string, depth int) {
	operator, child := []string{"alt", "par", "opt", "loop", "exc"}[a.IntN(5)], ""
	if a.IntN(6) == 0 {
		a.messages++
		child = fmt.Sprint("child", a.messages)
	}
	a.write("%s: %s begin", strings.Join(lanes, ", "), operator)
	if child != "" {
		a.write("%s: create %s; %[2]s: action %s; %[2]s: stop", lanes[0], child, a.words())
	}
	for a.block(lanes, depth); (operator == "alt" || operator == "par") && a.IntN(2) == 0; a.block(lanes, depth) {
		a.write("%s", operator)
	}
	a.write("%s end", operator)
}

func TestGeometryOfRandomCharts(t *testing.T) {
	for seed := 0; seed < msgtest.Trials(600, 3000) && !t.Failed(); seed++ {
		a := &author{Rand: rand.New(rand.NewPCG(uint64(seed), 7))}
		lanes := []string{"a", "a_rather_long_name_for_an_instance", "c", "d", "e"}[:1+a.IntN(5)]
		a.write("msc m; %s: instance", strings.Join(lanes, ", "))
		a.block(lanes, 3)
		if a.block(lanes, 3); checkGeometry(t, fmt.Sprint("seed ", seed), a.String()+"endmsc;") != 1 || t.Failed() {
			t.Errorf("in\n%sendmsc;", a)
		}
	}
}
