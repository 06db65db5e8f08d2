package flow

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// A portScope holds the ports of a frame or a reference: the places where messages pass its edge.
// An event inside that addresses the environment looks for its port in the scopes around it, innermost first.
type portScope struct {
	ports []weave.Port
	used  []bool   // by port: some event inside has found it
	outer *context // in which the frame or reference is written
}

// inside returns c for the inside of a frame or a reference.
func (c *context) inside(symbol *weave.Item) *context {
	if len(symbol.Ports) == 0 {
		return c
	}
	inner := *c
	inner.ports = &portScope{ports: symbol.Ports, used: make([]bool, len(symbol.Ports)), outer: c}
	return &inner
}

// gateLinks returns the value of segment.gateLinks for some items.
func (c *context) gateLinks(items []*weave.Item) []int {
	if c.ports == nil {
		return nil
	}
	links := make([]int, len(items))
	for i, item := range items {
		if item.Link == 0 && item.Role == weave.Environment {
			message := c.renaming.Apply(ast.MessageName, item.Event.Name)
			links[i] = c.ports.findLink(item.Receives(), gateOf(c.chart.Chart, item), message)
		}
	}
	return links
}

// findLink follows a message outward from port to port. It returns the link of the
// other end, or zero if there is none and the message is the environment's after all.
func (s *portScope) findLink(inward bool, gate, message string) int {
	for ; s != nil; s = s.outer.ports {
		for i, port := range s.ports {
			port.Message = s.outer.renaming.Apply(ast.MessageName, port.Message)
			if !port.Admits(inward, gate, message) {
				continue
			}
			s.used[i] = true
			if port.Link != 0 {
				return s.outer.linkBase + int(port.Link)
			}
			gate = port.Forward
			break
		}
	}
	return 0
}

// gateOf returns the name of the gate by which a message to or from the environment leaves its chart.
// The event may name it, or else the chart's list of gates may.
func gateOf(chart *ast.Chart, item *weave.Item) string {
	if name := item.Event.Address.Gate; name != "" {
		return name
	}
	instance := chart.Instances[item.Lane].Name.Text
	for _, gate := range chart.Gates {
		// A chart's gate is written as seen from inside: its out is the instance's in.
		sameMessage := gate.Out == item.Receives() && gate.Message == item.Event.Name
		if sameMessage && gate.Address.Name.Text == instance && gate.Name != "" {
			return gate.Name
		}
	}
	return ""
}

// checkPorts reports a message that reaches a frame or a reference, and has no other end inside.
func (u *unfolder) checkPorts(inner *context, symbol *weave.Item) {
	for i, port := range symbol.Ports {
		if inner.ports.used[i] || port.Link == 0 || u.HasErrors() {
			continue
		}
		const format = "%s passes a gate, but nothing behind the gate %s it"
		var d *source.Diagnostic
		if port.Inward {
			d = u.Errorf(port.Span, source.UnpairedSend, format, source.Quote(port.Message), "receives").
				Hintf("write `in %s from env` inside, with the same gate after `via`", port.Message)
		} else {
			d = u.Errorf(port.Span, source.UnpairedReceive, format, source.Quote(port.Message), "sends").
				Hintf("write `out %s to env` inside, with the same gate after `via`", port.Message)
		}
		d.Relatef(symbol.Span(), "the gate is on this")
	}
}
