package weave

import (
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// address finds out what is at the other end of a message. One between two
// instances stays Unpaired until pairing finds its partner.
func (w *weaver) address(item *Item) {
	if item.Symbol != nil {
		w.connectGates(item)
		return
	}
	event := item.Event
	createsNoLifeline := event.Kind == ast.Create && item.Role == Plain
	if createsNoLifeline && !w.around.HasInstance(w.Chart.Chart, event.Name) {
		w.warnUndeclared(event.Address.Name, "creating it is a local action")
	}
	if !event.Kind.Sends() && !event.Kind.Receives() {
		return
	}
	var symbol *Item
	item.Role, item.Peer, symbol = w.resolve(&event.Address)
	if item.Role == Gated {
		w.attach(item, symbol, event.Address.Gate)
	}
}

// noPeer is the Peer of a message whose other end is on no lifeline of the chart.
const noPeer = -1

// resolve returns what an address stands for. The symbol is set if the role is Gated.
func (w *weaver) resolve(address *ast.Address) (role Role, peer int32, symbol *Item) {
	name := address.Name
	switch address.Kind {
	case ast.ToEnvironment:
		return Environment, noPeer, nil
	case ast.ToNowhere:
		return Nowhere, noPeer, nil
	case ast.ToName:
		return w.resolveName(name)
	}
	if symbol := w.symbols[ast.Fold(name.Text)]; symbol != nil {
		return Gated, noPeer, symbol
	}
	w.Diagnostics.Errorf(name.Span, source.UndefinedLabel,
		"no frame or reference in this chart is labelled %s", source.Quote(name.Text)).
		Hintf("label it, as in `reference %s: Chart` or `alt begin %[1]s`", name.Text).
		Suggest(name.Text, slices.Sorted(maps.Keys(w.symbols)))
	return Nowhere, noPeer, nil
}

// resolveName is resolve for a bare name. An instance of exactly that name comes first, even if it is called env.
func (w *weaver) resolveName(name ast.Name) (role Role, peer int32, symbol *Item) {
	if lane, ok := w.instances.Exact(name.Text); ok {
		return Unpaired, lane, nil
	}
	switch strings.ToLower(name.Text) {
	case "env":
		return Environment, noPeer, nil
	case "lost", "found":
		return Nowhere, noPeer, nil
	}
	if lane, ok := w.instances.Resolve(name, &w.Diagnostics); ok {
		return Unpaired, lane, nil
	}
	if symbol := w.symbols[ast.Fold(name.Text)]; symbol != nil {
		return Gated, noPeer, symbol
	}
	if w.around.HasInstance(w.Chart.Chart, name.Text) {
		return Unpaired, noPeer, nil
	}
	w.warnUndeclared(name, "it is taken to be the environment")
	return Environment, noPeer, nil
}

func (w *weaver) warnUndeclared(name ast.Name, consequence string) {
	d := w.Diagnostics.Warnf(name.Span, source.UndeclaredPeer,
		"no instance is called %s; %s", source.Quote(name.Text), consequence).
		Hintf("declare it with `%s: instance;`, or write `env`", name.Text)
	if w.maySuggest() {
		d.Suggest(name.Text, w.instances.Names)
	}
}

// attach ties an event to a port of a symbol.
func (w *weaver) attach(item, symbol *Item, gate string) {
	port := w.port(symbol, item.Sends(), gate, item.Event.Name, item.Span())
	if port.Link == 0 {
		port.Link = w.newLink()
	}
	item.Role = Gated
	item.Link = port.Link
}

// port finds or adds a port. Messages of one name share it, and pass in order.
func (w *weaver) port(symbol *Item, inward bool, gate, message string, span source.Span) *Port {
	for i := range symbol.Ports {
		if p := &symbol.Ports[i]; p.Admits(inward, gate, message) {
			return p
		}
	}
	symbol.Ports = append(symbol.Ports, Port{Inward: inward, Gate: gate, Message: message, Span: span})
	return &symbol.Ports[len(symbol.Ports)-1]
}

// outside returns where a gate's message goes on outside its symbol, and whether it enters the symbol.
func outside(symbol *Item, gate ast.Gate) (address *ast.Address, inward bool) {
	if symbol.Frame != nil { // a frame's gate is written as seen from inside
		return gate.External, gate.Out
	}
	return &gate.Address, !gate.Out
}

// connectGates follows the gates that lead to another symbol or out of the chart.
// Those that lead to an instance are connected from that instance's event.
func (w *weaver) connectGates(symbol *Item) {
	for _, gate := range symbol.Gates {
		address, inward := outside(symbol, gate)
		if address == nil {
			continue
		}
		role, _, other := w.resolve(address)
		switch {
		case role == Environment && address.Gate != "":
			w.port(symbol, inward, gate.Name, gate.Message, gate.Span).Forward = address.Gate
		case role == Gated && other != symbol:
			here := w.port(symbol, inward, gate.Name, gate.Message, gate.Span)
			there := w.port(other, !inward, address.Gate, gate.Message, gate.Span)
			link := max(here.Link, there.Link) // both symbols may write the connection
			if link == 0 {
				link = w.newLink()
			}
			here.Link = link
			there.Link = link
		}
	}
}

// throughGate attaches an event that names an instance inside one of some symbols,
// if a gate of that symbol names the event's instance in return.
func (w *weaver) throughGate(item *Item, symbols []*Item) bool {
	instance := w.Instances[item.Lane].Name.Text
	for _, symbol := range symbols {
		for _, gate := range symbol.Gates {
			address, inward := outside(symbol, gate)
			sameMessage := inward == item.Sends() && gate.Message == item.Event.Name
			if sameMessage && address != nil && address.Name.Text == instance {
				w.attach(item, symbol, gate.Name)
				return true
			}
		}
	}
	return false
}
