package weave

import (
	"maps"

	"github.com/z120c/z120c/ast"
)

// States are the names of the setting conditions just above and just below an event.
type States struct{ Before, After string }

// StateSetBy returns the name of a setting condition, and nothing for a guard or for nil.
func StateSetBy(condition *ast.Condition) string {
	if condition == nil || condition.Kind != ast.Setting || len(condition.Names) == 0 {
		return ""
	}
	return condition.Names[0]
}

// noteStates fills in States. Pending holds, by lifeline, the condition that no event has followed yet.
func (w *weaver) noteStates(block *Block, pending map[int32]string) {
	latest := map[int32]*Item{}
	for _, item := range block.Items {
		switch {
		case item.Symbol == nil && item.Event.Kind >= ast.Stop:
		case item.Symbol == nil:
			w.noteState(item, States{Before: pending[item.Lane]})
			latest[item.Lane] = item
			delete(pending, item.Lane)
		case item.Condition != nil:
			for _, lane := range item.On {
				pending[lane] = StateSetBy(item.Condition)
				w.noteState(latest[lane], States{w.States[latest[lane]].Before, pending[lane]})
			}
		default:
			for _, operand := range item.Operands {
				w.noteStates(operand, maps.Clone(pending))
			}
			for _, lane := range item.On {
				delete(pending, lane)
				delete(latest, lane)
			}
		}
	}
}

func (w *weaver) noteState(event *Item, states States) {
	if event == nil || states == (States{}) {
		return
	}
	if w.States == nil {
		w.States = map[*Item]States{}
	}
	w.States[event] = states
}
