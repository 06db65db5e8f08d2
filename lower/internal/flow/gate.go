package flow

import (
	"cmp"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// A binding offers the ports of a frame or a reference to the events inside
// it that address the environment. What no port takes passes on outward.
type binding struct {
	ports []weave.Port
	used  []bool
	in    *context // in which the symbol stands
}

// through returns c for the inside of a symbol.
func (c *context) through(symbol *weave.Item) *context {
	if len(symbol.Ports) == 0 {
		return c
	}
	inner := *c
	inner.ports = &binding{ports: symbol.Ports, used: make([]bool, len(symbol.Ports)), in: c}
	return &inner
}

// find returns the link of the port that a message passes, or zero.
func (b *binding) find(inward bool, gate, message string) int {
	for ; b != nil; b = b.in.ports {
		for i, port := range b.ports {
			if port.Message = b.in.renaming.Apply(ast.MessageName, port.Message); !port.Admits(inward, gate, message) {
				continue
			}
			if b.used[i] = true; port.Link != 0 {
				return b.in.linkBase + int(port.Link)
			}
			gate = port.Forward
			break
		}
	}
	return 0
}

// gateOf returns the name of the gate by which a message to or from the environment leaves its chart.
func gateOf(chart *ast.Chart, item *weave.Item) string {
	name := item.Event.Address.Gate
	for _, gate := range chart.Gates {
		// A chart's gate is written as seen from inside: its out is the instance's in.
		if gate.Out == item.Receives() && gate.Message == item.Event.Name && gate.Address.Name.Text == chart.Instances[item.Lane].Name.Text {
			name = cmp.Or(name, gate.Name)
		}
	}
	return name
}

// checkPorts reports the messages that reach a symbol and find nobody inside.
func (u *unfolder) checkPorts(inner *context, symbol *weave.Item) {
	for i, port := range symbol.Ports {
		if inner.ports.used[i] || port.Link == 0 || u.HasErrors() {
			continue
		}
		code, verb, statement := source.UnpairedReceive, "sends", "out %s to env"
		if port.Inward {
			code, verb, statement = source.UnpairedSend, "receives", "in %s from env"
		}
		u.Errorf(port.Span, code, "%s passes a gate, but nothing behind the gate %s it", source.Quote(port.Message), verb).
			Relatef(symbol.Span(), "the gate is on this").Hintf("write `"+statement+"` inside, with the same gate after `via`", port.Message)
	}
}
