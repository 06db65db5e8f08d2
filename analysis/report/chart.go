package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// Chart returns, as Z.120 text, the events that come after After. A message that is under way is received at the end.
func (s *Scenario) Chart(name string) string {
	var instances []string
	declare := func(instance string) {
		if !slices.Contains(instances, instance) {
			instances = append(instances, instance)
		}
	}
	var body, arrivals strings.Builder
	partners := s.Partners()
	for _, i := range s.remainder {
		e := s.Events[i]
		declare(e.Instance)
		writeStatement(&body, e, "")
		if e.Kind.Sends() && partners[i] < 0 {
			declare(e.Peer)
			writeStatement(&arrivals, arrivalOf(e), " /* still under way */")
		}
	}

	var text strings.Builder
	fmt.Fprintf(&text, "msc %s;\n", asName(name))
	for _, instance := range instances {
		fmt.Fprintf(&text, "  %s: instance;\n", asName(instance))
	}
	text.WriteString(body.String())
	text.WriteString(arrivals.String())
	text.WriteString("  all: endinstance;\nendmsc;\n")
	return text.String()
}

// arrivalOf returns the other end of a send or a create.
func arrivalOf(send conform.Event) conform.Event {
	arrival := conform.Event{Kind: msg.Receive, Instance: send.Peer, Peer: send.Instance, Name: send.Name}
	if send.Kind == msg.Create {
		arrival.Kind = msg.Created
	}
	return arrival
}

// statements has the format of each kind of event. Its arguments are the event's name, peer and instance.
var statements = [...]string{
	msg.Send:        "out %[1]s to %[2]s",
	msg.Receive:     "in %[1]s from %[2]s",
	msg.Create:      "create %[2]s",
	msg.Action:      "action %[1]s",
	msg.StartTimer:  "starttimer %[1]s",
	msg.StopTimer:   "stoptimer %[1]s",
	msg.Timeout:     "timeout %[1]s",
	msg.Output:      "out %[1]s to env",
	msg.Input:       "in %[1]s from env",
	msg.Lost:        "out %[1]s to lost %[2]s",
	msg.Found:       "in %[1]s from found %[2]s",
	msg.SelfSend:    "out %[1]s to %[3]s",
	msg.SelfReceive: "in %[1]s from %[3]s",
}

func writeStatement(to *strings.Builder, e conform.Event, comment string) {
	if e.Kind == msg.Created {
		return // Z.120 has no statement for it
	}
	statement := fmt.Sprintf(statements[e.Kind], asName(e.Name), asName(e.Peer), asName(e.Instance))
	fmt.Fprintf(to, "  %s: %s;%s\n", asName(e.Instance), strings.TrimSpace(statement), comment)
}

// asName returns a name as Z.120 text, in quotes unless it is one word.
func asName(name string) string {
	if !strings.ContainsFunc(name, breaksWord) {
		return name
	}
	return "'" + strings.ReplaceAll(source.Printable(name), "'", "''") + "'"
}

func breaksWord(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }
