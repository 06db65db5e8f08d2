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
	after, before *statement
	prefix        string // which the event needs there
	// early says that something which must come before the event comes after the slot.
	early bool
}

// slotsOf returns all that an instance has in a chart, in the order of the text.
func slotsOf(statements []statement, instance string) (slots []slot) {
	alive, depth := false, 0
	for i := range len(statements) - 1 {
		s, next := &statements[i], &statements[i+1]
		switch {
		case s.role == opensFrame:
			depth++
		case s.role == endsFrame:
			depth--
		case s.role == endsInstance && depth == 0 && s.belongsTo(instance):
			return slots
		}
		if alive = alive || s.belongsTo(instance); !alive || s.role == labelsNext || next.role == continuesLast && !next.named {
			continue
		}
		if inForce := len(s.owners) == 1 && s.owners[0] == instance; inForce && !next.named {
			slots = append(slots, slot{after: s, before: next})
		} else if inForce || !reliesOnPrefix(statements[i+1:]) {
			slots = append(slots, slot{after: s, before: next, prefix: grammar.Written(instance) + ": "})
		}
	}
	return slots
}

func reliesOnPrefix(rest []statement) bool {
	at := slices.IndexFunc(rest, func(s statement) bool { return s.named || s.role != partsFrame && s.role != endsFrame })
	return at >= 0 && !rest[at].named && rest[at].role != endsChart
}

// fill returns the edit that writes a statement there, on a line of its own if its neighbours are.
func (s slot) fill(text string) Edit {
	file := s.after.File
	rest, _, broken := strings.Cut(file.Text[s.after.End:s.before.Start], "\n")
	if !broken || strings.Count(rest, "/*") != strings.Count(rest, "*/") {
		return insertion(file, s.after.End, " "+s.prefix+text)
	}
	return insertion(file, s.after.End+int32(len(rest)), "\n"+max(indentOf(s.after), indentOf(s.before))+s.prefix+text)
}

func indentOf(s *statement) string {
	line := s.File.Text[strings.LastIndex(s.File.Text[:s.Start], "\n")+1 : s.Start]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// slotsBeside returns an instance's slots that no frame or reference parts from an event; without one, those outside all frames.
// To learn which they are, it writes a marker into every slot, and sees where weaving puts it.
func slotsBeside(statements []statement, instance string, event source.Span) (beside []slot) {
	const marker = "\x01"
	slots, extent := slotsOf(statements, instance), extentOf(statements)
	edits, moved := make([]Edit, len(slots)), event.Start-extent.Start
	for i, s := range slots {
		if edits[i] = insertion(extent.File, s.after.End, s.prefix+"action '"+marker+strconv.Itoa(i)+"';"); s.after.End <= event.Start {
			moved += int32(len(edits[i].Text))
		}
	}
	tree, _ := parser.ParseText(&source.File{Text: apply(extent, edits)}, source.Limits{})
	if len(tree.Charts) != 1 || tree.Charts[0].Graph != nil {
		return nil
	}
	spec, _ := lower.NewSpec([]*ast.File{tree}, lower.Options{})
	chart := spec.Weave(tree.Charts[0])
	neighbour, block := eventIn(chart, tree.Source.Span(int(moved), int(moved+event.End-event.Start))), chart.Block
	if neighbour != nil {
		block = neighbour.In
	}
	past, passed := pastOf(chart, neighbour), false
	lane := laneOf(chart.Chart, instance)
	for _, item := range block.Items {
		if item.Symbol != nil && item.Condition == nil && neighbour != nil && slices.Contains(item.On, lane) && slices.Contains(item.On, neighbour.Lane) {
			if passed {
				break
			}
			beside = nil
		} else if item.Event != nil && strings.HasPrefix(item.Event.Name, marker) {
			i, _ := strconv.Atoi(item.Event.Name[len(marker):])
			slots[i].early = past[item]
			beside = append(beside, slots[i])
		}
		passed = passed || item == neighbour
	}
	return beside
}

// pastOf returns the events that come before one, and the receives of what its instance has sent by then.
func pastOf(chart *weave.Chart, event *weave.Item) map[*weave.Item]bool {
	previous, latest, ends := map[*weave.Item]*weave.Item{}, map[int32]*weave.Item{}, map[int32][]*weave.Item{}
	chart.Block.Walk(func(item *weave.Item) {
		if item.Event != nil {
			previous[item], latest[item.Lane], ends[item.Link] = latest[item.Lane], item, append(ends[item.Link], item)
		}
	})
	past := map[*weave.Item]bool{}
	for stack := []*weave.Item{previous[event]}; len(stack) > 0; {
		item := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; item == nil || past[item] {
			continue
		}
		past[item], stack = true, append(stack, previous[item])
		if item.Link != 0 && (item.Receives() || item.Lane == event.Lane) {
			stack = append(stack, ends[item.Link]...)
		}
	}
	return past
}

// likeliest begins with the slot right next to an event, as in a chart that is written by event, or else with the earliest. It goes on with the few around that.
func likeliest(slots []slot, event source.Span, follows bool) []slot {
	// Each slot is tried out, which takes time. If none within reach helps, the fix is not offered, and the fault stays.
	const reach = 6
	best := slices.IndexFunc(slots, func(s slot) bool {
		return !s.early && (follows && holds(s.after.Span, event) || !follows && holds(s.before.Span, event))
	})
	if best < 0 {
		best = slices.IndexFunc(slots, func(s slot) bool { return !s.early })
	}
	if best < 0 {
		best = len(slots) - 1
	}
	earlier := slices.Clone(slots[max(0, best-reach):best])
	slices.Reverse(earlier)
	return slices.Concat(slots[best:min(len(slots), best+reach)], earlier)
}

// outermost returns the first or the last slot that has the heads, ends and conditions of that side outside it.
func outermost(slots []slot, first bool) slot {
	if first {
		for len(slots) > 1 && (slots[0].before.role == opensInstance || slots[0].before.role == setsCondition) {
			slots = slots[1:]
		}
		return slots[0]
	}
	for len(slots) > 1 && (slots[len(slots)-1].after.role == endsInstance || slots[len(slots)-1].after.role == setsCondition) {
		slots = slots[:len(slots)-1]
	}
	return slots[len(slots)-1]
}

// newLifeline returns the edit that adds an instance with one event to the end of a chart.
func newLifeline(statements []statement, instance, event string) Edit {
	last := slot{after: &statements[len(statements)-2], before: &statements[len(statements)-1]}
	return last.fill(grammar.Written(instance) + ": instance; " + event + " endinstance;")
}
