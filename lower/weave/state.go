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

// noteStates fills in States. Pending holds, by lane, the state whose condition no event has followed yet.
func (w *weaver) noteStates(block *Block, pending map[int32]string) {
	latest := map[int32]*Item{} // by lane, the last event, unless a frame or a reference has come since
	for _, item := range block.Items {
		switch {
		case item.Symbol == nil:
			if item.Event.Kind < ast.Stop { // the other kinds are no events of a run
				w.noteState(item, States{Before: pending[item.Lane]})
				latest[item.Lane] = item
				delete(pending, item.Lane)
			}
		case item.Condition != nil:
			state := StateSetBy(item.Condition)
			for _, lane := range item.On {
				pending[lane] = state
				event := latest[lane]
				w.noteState(event, States{Before: w.States[event].Before, After: state})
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
