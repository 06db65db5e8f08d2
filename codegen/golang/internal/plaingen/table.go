package plaingen

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// writeTable writes what the runtime needs to know of an instance.
func (m *model) writeTable(w *gocode.Writer, in *instance) {
	describe := "z120Describe"
	if in.isActor() {
		m.writeOffsets(w, in)
		m.writeCodedEvents(w, in)
		describe = "z120WithActivities(z120Describe"
	}
	w.Line("\nvar %s = %s[%s, %s](z120Table{", in.table, describe, in.stateType, m.eventType)
	w.Line("Instance: %s,", in.constant)
	w.Line("Version: %q,", in.version)
	var peers []string
	for _, peer := range in.peers {
		peers = append(peers, peer.constant)
	}
	w.Line("Peers: []string{%s},", rows(peers))
	w.Line("States: %s,", m.namesOfStates(in))
	w.Line("Events: %sEventNames,", m.own)
	w.Line("Letters: %sLetters,", m.own)
	w.Line("Coding: %sCodec,", m.own)
	if in.hasChannels() {
		w.Line("HasChannels: true,")
	}
	writeField(w, "Timers", "[]z120TimerInfo", timerEntries(in))
	writeField(w, "Crossing", "map[int][]string", crossingEntries(in))
	variants, durations := m.variantEntries(in)
	writeField(w, "Variants", "map[z120Step]int", variants)
	writeField(w, "Durations", "map[z120Step]time.Duration", durations)
	if in.hasData {
		m.writeEdges(w, in)
	}
	if in.isActor() {
		m.endTableOfActivities(w, in)
		return
	}
	w.Line("})")
}

// writeField leaves out a field that has no entries.
func writeField(w *gocode.Writer, name, goType string, entries []string) {
	if entries != nil {
		w.Line("%s: %s{\n%s,\n},", name, goType, strings.Join(entries, ",\n"))
	}
}

func timerEntries(in *instance) (entries []string) {
	for _, t := range in.timers {
		timeout := "0"
		if t.timeout != nil {
			timeout = "int(" + t.timeout.constant + ")"
		}
		fields := fmt.Sprintf("Name: %q, Timeout: %s, Usual: %s", t.name, timeout, gocode.Duration(t.usual))
		if t.hasSeveral {
			fields += ", HasSeveral: true"
		}
		entries = append(entries, "{"+fields+"}")
	}
	return entries
}

// crossingEntries lists the peers that a driver must go on reading if a send blocks in a state.
func crossingEntries(in *instance) (entries []string) {
	mayBeSentTo := make([][]bool, len(in.peers))
	for i, peer := range in.peers {
		mayBeSentTo[i] = plain.MayBeSentTo(&in.Machine, &peer.Machine)
	}
	sends := func(t transition) bool { return t.Kind.Sends() || t.Kind == msg.Output }
	for index, s := range in.states[:len(in.States)] {
		var peers []string
		for i, peer := range in.peers {
			if mayBeSentTo[i][index] {
				peers = append(peers, peer.constant)
			}
		}
		if peers != nil && (s.Par != nil || slices.ContainsFunc(s.moves, sends)) {
			entries = append(entries, fmt.Sprintf("int(%s): {%s}", s.constant, strings.Join(peers, ", ")))
		}
	}
	return entries
}

func (m *model) variantEntries(in *instance) (variants, durations []string) {
	for _, step := range in.variants {
		e := m.byLetter[step.Letter]
		key := fmt.Sprintf("{int(%s), %d, int(%s)}", in.states[step.State].constant, step.Variant, e.constant)
		if step.ToVariant != 0 {
			variants = append(variants, fmt.Sprint(key, ": ", step.ToVariant))
		}
		if step.Duration != 0 && step.Duration != in.timers[in.timerOf(e)].usual {
			durations = append(durations, key+": "+gocode.Duration(step.Duration))
		}
	}
	for _, s := range in.states {
		for _, t := range s.moves {
			if t.duration != 0 && t.duration != in.timers[in.timerOf(t.event)].usual {
				key := fmt.Sprintf("{%s, 0, int(%s)}", m.numberOf(s), t.constant)
				durations = append(durations, key+": "+gocode.Duration(t.duration))
			}
		}
	}
	return variants, durations
}

func (m *model) writeEvents(w *gocode.Writer) {
	w.Line("\n// %s is something that an instance does, or that happens to it.", m.eventType)
	w.Line("type %s int\n", m.eventType)
	w.Line("const (\n_ %s = iota", m.eventType)
	names := []string{`""`}
	for _, e := range m.events {
		w.Line("%s", e.constant)
		names = append(names, fmt.Sprintf("%q", e.method))
	}
	w.Line(")\n")
	w.Line("func (e %s) String() string { return z120NameOf(e, %sEventNames) }\n", m.eventType, m.own)
	w.Line("var %sEventNames = []string{%s}\n", m.own, rows(names))
	w.Line("var %sLetters = []z120Letter{", m.own)
	for _, e := range m.events {
		w.Line("%s: {%q, %q, %q},", e.constant, e.Kind, e.Peer, e.Name)
	}
	w.Line("}")
}

// takenByMessages are the names that no field can have.
var takenByMessages = gocode.SetOf("MessageName")

func (m *model) writeMessages(w *gocode.Writer) {
	var bare []string
	for _, message := range m.messages.All {
		if !message.HasPayload() && !message.HasComment() {
			bare = append(bare, message.Identifier+" struct{}\n")
			continue
		}
		m.messages.Write(w, message, takenByMessages)
		if message.UsersType != "" {
			envelope := *m.carriers[message.Name]
			w.Line("\n// %s carries a [%s] on a port.", envelope, message.Identifier)
			w.Line("type %s struct{ Payload %s }", envelope, message.Identifier)
		}
	}
	if bare != nil {
		w.Line("\n// These messages carry nothing.\ntype (\n%s)", strings.Join(bare, ""))
	}
	if m.needsSignal() {
		w.Line("\n// %s tells an instance to begin.\ntype %[1]s struct{}", *m.carriers[created])
	}
	w.Line("")
	var types []string
	for _, name := range slices.Sorted(maps.Keys(m.carriers)) {
		w.Line("func (%s) MessageName() string { return %q }", *m.carriers[name], name)
		types = append(types, fmt.Sprintf("%q: z120TypeOf[%s]()", name, *m.carriers[name]))
	}
	w.Line("\nvar %sCodec = &z120Coding{", m.own)
	if m.hasPayloads() {
		w.Line("Encode: z120Marshal,\nDecode: z120Unmarshal,")
	} else {
		w.Line("Encode: json.Marshal,\nDecode: json.Unmarshal,")
	}
	writeField(w, "Types", "map[string]z120MessageType", types)
	m.writeValues(w)
	w.Line("}\n")
	w.Line("// %s returns a port that carries JSON Lines of at most limit bytes. Closing it closes the stream.",
		m.linesPort)
	w.Line("func %s(s io.ReadWriteCloser, limit int) Port { return %sCodec.Lines(s, limit) }", m.linesPort, m.own)
}
