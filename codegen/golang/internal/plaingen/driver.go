package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

const environmentField = "Env func(context.Context, Message) error // if set, takes what is sent to the environment"

// writeDriver writes the functions that run an instance: one case for each state.
func (m *model) writeDriver(w *gocode.Writer, in *instance) {
	w.Line("\n// %s are the instance's ways to the others.\ntype %[1]s struct {", in.ports)
	peers := make([]string, len(in.peers))
	for i, peer := range in.peers {
		w.Line("%s Port", peer.word)
		peers[i] = fmt.Sprintf(", &z120Peer{Name: %s, Port: ports.%s}", peer.constant, peer.word)
	}
	if in.has(msg.Output) {
		w.Line(environmentField)
	}
	parameters := fmt.Sprintf("ports %s, h %s, options ...RunOption", in.ports, in.handler)
	w.Line("}\n\n// %s plays the instance in one run. Its error is an [*InstanceError].", in.run)
	w.Line("func %s(ctx context.Context, %s) error {\nreturn %s(ctx, %s, ports, h, options...)\n}\n", in.run, parameters, in.resume, in.states[0].constant)
	w.Line("// %s is [%s] from a state that was stored. A timer that it waits for starts anew.", in.resume, in.run)
	w.Line("func %s(ctx context.Context, s %s, %s) error {", in.resume, in.stateType, parameters)
	w.Line("d := z120NewDriver(%s, s, %sLetters, h%s)", in.constant, m.own, strings.Join(peers, ""))
	if len(in.peers) > 0 && slices.ContainsFunc(in.states, func(s *state) bool { return len(s.awaited) > 0 }) {
		m.writeReceive(w, in)
	}
	w.Line("return d.Run(ctx, options, func(ctx context.Context) error {\nswitch d.State {")
	m.writeCases(w, in)
	w.Line("}\nreturn ErrProtocol\n})\n}")
}

func (m *model) writeCover(w *gocode.Writer, in *instance) {
	w.Line("\n// %s is for tests. It plays all the rest against new handlers, sending the samples in turn or else zero values.", in.cover)
	w.Line("func %s(ctx context.Context, newHandler func() %s, samples ...Message) (Coverage, error) {", in.cover, in.handler)
	w.Line("return z120Cover(%s, %sLetters, %[2]sCodec, samples, func(o RunOption) error { return %s(ctx, %s{}, newHandler(), o) })\n}", in.states[0].constant, m.own, in.run, in.ports)
}

func (m *model) writeReceive(w *gocode.Writer, in *instance) {
	var names []string
	byName := map[string][]*event{}
	for _, e := range in.events {
		if e.Kind.Receives() {
			if byName[e.Name] = append(byName[e.Name], e); len(byName[e.Name]) == 1 {
				names = append(names, e.Name)
			}
		}
	}
	w.Line("receive := func(ctx context.Context, a z120Arrival) error {")
	if in.has(msg.Receive) {
		w.Line("switch m := a.Message.(type) {")
	} else {
		w.Line("switch a.Message.(type) {")
	}
	for _, name := range names {
		w.Line("case %s:", *m.carriers[name])
		for _, e := range byName[name] {
			take := fmt.Sprintf("return z120Take(ctx, d, a, %s, %s, h.%s)", e.constant, "m"+unwrap(e), e.method)
			if e.message == nil {
				take = fmt.Sprintf("return z120Take(ctx, d, a, %s, 0, func(ctx context.Context, _ int) error { return h.%s(ctx) })", e.constant, e.method)
			}
			if len(in.peers) > 1 {
				take = fmt.Sprintf("if a.From.Name == %s {\n%s\n}", m.byName[e.Peer].constant, take)
			}
			w.Line("%s", take)
		}
	}
	w.Line("}\nreturn d.Stray(a, 0)\n}")
}

func unwrap(e *event) string {
	if e.message != nil && e.message.UsersType != "" {
		return ".Payload"
	}
	return ""
}

// writeCases gives states that do the same one case.
func (m *model) writeCases(w *gocode.Writer, in *instance) {
	var bodies []string
	states := map[string][]string{}
	for _, s := range in.states {
		body := m.step(in, s)
		if states[body] = append(states[body], s.constant); len(states[body]) == 1 {
			bodies = append(bodies, body)
		}
	}
	for _, body := range bodies {
		var rows []string
		for row := range slices.Chunk(states[body], 4) {
			rows = append(rows, strings.Join(row, ", "))
		}
		w.Line("case %s:\n%s", strings.Join(rows, ",\n"), body)
	}
}

// step returns the statements that take a state's next transition.
func (m *model) step(in *instance, s *state) string {
	switch {
	case len(s.Next) == 0:
		return "return errZ120Done"
	case len(s.awaited) == 0 && !s.decides():
		return m.move(in, s.moves[0])
	case len(s.awaited) == 0:
		return fmt.Sprintf("switch choice, err := h.%s(ctx); {\ncase err != nil:\nreturn err\n%s", s.decide, m.branches(in, s, "choice == "))
	case len(s.moves) == 0 && !slices.ContainsFunc(s.awaited, func(e *event) bool { return !e.Kind.Receives() }):
		return "return receive(ctx, d.Read())"
	}
	body := "select {\n"
	if len(in.peers) > 0 {
		body += "case a := <-d.Arrivals():\nreturn receive(ctx, a)\n"
	}
	for _, e := range s.awaited {
		if e.isInput() {
			body += fmt.Sprintf("case m, open := <-z120Await(d, %s, h.%s):\nif !open {\nreturn d.Exhausted(%[1]s)\n}\nreturn d.Local(%[1]s, h.%[3]s(ctx, m))\n", e.constant, e.source, e.method)
		} else if e.Kind == msg.Timeout {
			body += fmt.Sprintf("case <-d.Timeout(%s, h.%s):\nreturn d.Local(%[1]s, h.%[3]s(ctx))\n", e.constant, e.source, e.method)
		}
	}
	if s.decides() {
		body += fmt.Sprintf("case choice := <-z120Await(d, 0, h.%s):\nswitch choice {\n%s\n", s.decide, m.branches(in, s, ""))
	}
	return body + "case <-ctx.Done():\nreturn ctx.Err()\n}"
}

func (m *model) branches(in *instance, s *state, test string) (cases string) {
	for i, branch := range s.branches {
		body := "return errZ120Done"
		if i < len(s.moves) {
			body = m.move(in, s.moves[i])
		}
		cases += fmt.Sprintf("case %s%s:\n%s\n", test, branch, body)
	}
	return cases + "}\nreturn errZ120Undecided"
}

func (m *model) move(in *instance, e *event) string {
	peer := slices.Index(in.peers, m.byName[e.Peer])
	carried := "m"
	if unwrap(e) != "" {
		carried = *m.carriers[e.Name] + "{m}"
	}
	switch e.Kind {
	case msg.Send:
		return fmt.Sprintf("m, err := h.%s(ctx)\nreturn d.Do(%s, err, d.Peers[%d].Send, %s)", e.method, e.constant, peer, carried)
	case msg.Output:
		return fmt.Sprintf("m, err := h.%s(ctx)\nreturn d.Do(%s, err, ports.Env, %s)", e.method, e.constant, carried)
	case msg.Create:
		return fmt.Sprintf("return d.Do(%s, h.%s(ctx), d.Peers[%d].Send, %s{})", e.constant, e.method, peer, *m.carriers[created])
	case msg.StartTimer:
		return fmt.Sprintf("return d.Local(%s, d.Start(%[1]s, h.%s()))", e.constant, e.source)
	case msg.StopTimer:
		return fmt.Sprintf("return d.Local(%s, nil)", e.constant)
	}
	return fmt.Sprintf("return d.Local(%s, h.%s(ctx))", e.constant, e.method)
}
