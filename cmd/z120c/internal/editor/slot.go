package editor

import (
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/weave"
	"github.com/z120c/z120c/parser"
)

// A slot is a place between two statements where an instance can be given an event.
type slot struct {
	previous, next *statement
	// prefix is what the event needs there to belong to the instance: "b: ", or nothing.
	prefix string
	// tooEarly says that something which should come before the new event comes after the slot.
	tooEarly bool
}

// slotsOf returns all that an instance has in a chart, in the order of the text.
func slotsOf(statements []statement, instance string) []slot {
	var slots []slot
	hasBegun := false
	depth := 0 // of frames; an instance that stops inside one lives on in the other operands
	for i := range len(statements) - 1 {
		previous, next := &statements[i], &statements[i+1]
		switch {
		case previous.role == opensFrame:
			depth++
		case previous.role == endsFrame:
			depth--
		case previous.role == endsInstance && depth == 0 && previous.belongsTo(instance):
			return slots
		}
		hasBegun = hasBegun || previous.belongsTo(instance)
		areInseparable := previous.role == labelsNext || next.role == continuesPrevious && !next.namesOwners
		if !hasBegun || areInseparable {
			continue
		}
		isOwner := len(previous.owners) == 1 && previous.owners[0] == instance
		if isOwner && !next.namesOwners {
			slots = append(slots, slot{previous: previous, next: next})
		} else if isOwner || !reliesOnEarlierPrefix(statements[i+1:]) {
			slots = append(slots, slot{previous: previous, next: next, prefix: grammar.Written(instance) + ": "})
		}
	}
	return slots
}

// reliesOnEarlierPrefix reports whether a new prefix before some statements would give one of them to another instance.
func reliesOnEarlierPrefix(statements []statement) bool {
	for _, s := range statements {
		if s.namesOwners || s.role == endsChart {
			return false
		}
		if s.role != separatesOperands && s.role != endsFrame { // these belong to their frame's instances
			return true
		}
	}
	return false
}

// fill returns the edit that writes a statement into the slot, on a line of its own if its neighbours are.
func (s slot) fill(text string) Edit {
	file := s.previous.File
	restOfLine, _, hasLineEnd := strings.Cut(file.Text[s.previous.End:s.next.Start], "\n")
	lineEndsInNote := strings.Count(restOfLine, "/*") != strings.Count(restOfLine, "*/")
	if !hasLineEnd || lineEndsInNote {
		return insertion(file, s.previous.End, " "+s.prefix+text)
	}
	indent := max(indentOf(s.previous), indentOf(s.next))
	return insertion(file, s.previous.End+int32(len(restOfLine)), "\n"+indent+s.prefix+text)
}

// indentOf returns the blanks at the start of a statement's line.
func indentOf(s *statement) string {
	before := s.File.Text[:s.Start]
	line := before[strings.LastIndex(before, "\n")+1:]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// slotsBeside returns the slots of an instance where the other end of an event can go. They are in the event's
// operand, and no frame or reference that covers both instances comes between them and the event.
// For the zero span, it returns the slots outside all frames.
//
// Only weaving knows which operand a place of the text is in. So this writes an action, as a marker, into every slot
// of a copy of the chart, weaves the copy, and sees where the markers are.
func slotsBeside(statements []statement, instance string, event source.Span) []slot {
	slots := slotsOf(statements, instance)
	chart, wovenEvent := weaveWithMarkers(extentOf(statements), slots, event)
	if chart == nil {
		return nil
	}
	block := chart.Block
	if wovenEvent != nil {
		block = wovenEvent.In
	}
	lane := laneOf(chart.Chart, instance)
	isBarrier := func(item *weave.Item) bool {
		if wovenEvent == nil || item.Symbol == nil || item.Condition != nil {
			return false
		}
		return slices.Contains(item.On, lane) && slices.Contains(item.On, wovenEvent.Lane)
	}
	past := pastOf(chart, wovenEvent)

	var beside []slot
	isAfterEvent := false
	for _, item := range block.Items {
		if item == wovenEvent {
			isAfterEvent = true
		}
		if isBarrier(item) {
			if isAfterEvent {
				break
			}
			beside = nil
		}
		if i, isMarker := slotMarkedBy(item); isMarker {
			slots[i].tooEarly = past[item]
			beside = append(beside, slots[i])
		}
	}
	return beside
}

// markerPrefix and the index of a slot are the text of its marker. No user's action begins so.
const markerPrefix = "\x01"

// weaveWithMarkers weaves a copy of the chart in a span, with a marker in each slot, and finds an event in the copy.
// The chart is nil if the copy is no basic chart.
func weaveWithMarkers(extent source.Span, slots []slot, event source.Span) (*weave.Chart, *weave.Item) {
	edits := make([]Edit, len(slots))
	eventStart := int(event.Start - extent.Start) // in the copy
	for i, s := range slots {
		marker := s.prefix + "action '" + markerPrefix + strconv.Itoa(i) + "';"
		edits[i] = insertion(extent.File, s.previous.End, marker)
		if s.previous.End <= event.Start {
			eventStart += len(marker)
		}
	}
	tree, _ := parser.ParseText(&source.File{Text: apply(extent, edits)}, source.Limits{})
	if len(tree.Charts) != 1 || tree.Charts[0].Graph != nil {
		return nil, nil
	}
	spec, _ := lower.NewSpec([]*ast.File{tree}, lower.Options{})
	chart := spec.Weave(tree.Charts[0])
	return chart, eventIn(chart, tree.Source.Span(eventStart, eventStart+int(event.End-event.Start)))
}

func slotMarkedBy(item *weave.Item) (index int, isMarker bool) {
	if item.Event == nil {
		return 0, false
	}
	digits, isMarker := strings.CutPrefix(item.Event.Name, markerPrefix)
	if !isMarker {
		return 0, false
	}
	index, _ = strconv.Atoi(digits)
	return index, true
}

// pastOf returns the events that should come before the other end of an event, which may be nil. They are those that
// causally precede the event and, so that no message overtakes another, the receives of its instance's earlier sends.
func pastOf(chart *weave.Chart, event *weave.Item) map[*weave.Item]bool {
	previous := map[*weave.Item]*weave.Item{} // on the same instance
	latestOnLane := map[int32]*weave.Item{}
	endsOfLink := map[int32][]*weave.Item{}
	chart.Block.Walk(func(item *weave.Item) {
		if item.Event != nil {
			previous[item] = latestOnLane[item.Lane]
			latestOnLane[item.Lane] = item
			endsOfLink[item.Link] = append(endsOfLink[item.Link], item)
		}
	})
	past := map[*weave.Item]bool{}
	toVisit := []*weave.Item{previous[event]}
	for len(toVisit) > 0 {
		item := last(toVisit)
		toVisit = withoutLast(toVisit)
		if item == nil || past[item] {
			continue
		}
		past[item] = true
		toVisit = append(toVisit, previous[item])
		if item.Link != 0 && (item.Receives() || item.Lane == event.Lane) {
			toVisit = append(toVisit, endsOfLink[item.Link]...)
		}
	}
	return past
}

// likeliestSlots returns the few slots that are worth a trial for the other end of an event: the best, some after it,
// and some before it. The best is right after a send or right before a receive, as in a chart that is written event
// by event. Failing that, it is the first that is not too early, or else the last.
func likeliestSlots(slots []slot, event source.Span, isSend bool) []slot {
	// Each trial takes time. If no slot within reach helps, the fix is not offered, and the fault stays.
	const reach = 6
	isLateEnough := func(s slot) bool { return !s.tooEarly }
	isAdjacent := func(s slot) bool {
		if isSend {
			return contains(s.previous.Span, event)
		}
		return contains(s.next.Span, event)
	}
	best := slices.IndexFunc(slots, func(s slot) bool { return isLateEnough(s) && isAdjacent(s) })
	if best < 0 {
		best = slices.IndexFunc(slots, isLateEnough)
	}
	if best < 0 {
		best = len(slots) - 1
	}
	earlier := slices.Clone(slots[max(0, best-reach):best])
	slices.Reverse(earlier)
	return slices.Concat(slots[best:min(len(slots), best+reach)], earlier)
}

// outermostSlot returns the first slot after the heads and initial conditions of a chart, or the last before its
// final conditions and ends.
func outermostSlot(slots []slot, first bool) slot {
	if first {
		isOpening := func(s *statement) bool { return s.role == opensInstance || s.role == setsCondition }
		for len(slots) > 1 && isOpening(slots[0].next) {
			slots = slots[1:]
		}
		return slots[0]
	}
	isClosing := func(s *statement) bool { return s.role == endsInstance || s.role == setsCondition }
	for len(slots) > 1 && isClosing(last(slots).previous) {
		slots = withoutLast(slots)
	}
	return last(slots)
}

// newLifeline returns the edit that adds an instance with one event to the end of a chart.
func newLifeline(statements []statement, instance, event string) Edit {
	end := len(statements) - 1
	beforeEnd := slot{previous: &statements[end-1], next: &statements[end]}
	return beforeEnd.fill(grammar.Written(instance) + ": instance; " + event + " endinstance;")
}
