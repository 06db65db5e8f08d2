package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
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
		writeStatement(&body, e, s.codeAt(i), "")
		if e.Kind.Sends() && partners[i] < 0 {
			declare(e.Peer)
			writeStatement(&arrivals, arrivalOf(e), nil, " /* still under way */")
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

func (s *Scenario) codeAt(event int) *data.Code {
	if s.Steps == nil {
		return nil
	}
	return codeOf(s.Steps[event])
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

func writeStatement(to *strings.Builder, e conform.Event, code *data.Code, comment string) {
	if e.Kind == msg.Created {
		return // Z.120 has no statement for it
	}
	statement := fmt.Sprintf(statements[e.Kind], asName(e.Name)+argumentsOf(code), asName(e.Peer), asName(e.Instance))
	switch {
	case code.IsGuard(): // an otherwise too, which would have no meaning without its choice
		statement = "condition when (" + code.Guard.String() + ")"
	case code.IsSilent():
		statement = "action " + code.Text
	}
	fmt.Fprintf(to, "  %s: %s;%s\n", asName(e.Instance), strings.TrimSpace(statement), comment)
}

// argumentsOf returns what follows the name of a message or a timer. The code may be nil.
// A receive has its own bindings, wherever they were written, so a send needs none.
func argumentsOf(code *data.Code) string {
	if code == nil || code.IsSilent() {
		return ""
	}
	if code.Duration != nil {
		return " [" + code.Duration.String() + "]"
	}
	arguments := make([]string, len(code.Arguments))
	for i, a := range code.Arguments {
		switch {
		case a.Value != nil:
			arguments[i] = a.Value.String()
		case a.Store != nil:
			arguments[i] = "_ =: " + a.Store.Name
		default:
			arguments[i] = "_"
		}
	}
	return "(" + strings.Join(arguments, ", ") + ")"
}

// asName returns a name as Z.120 text, in quotes unless it is one word.
func asName(name string) string {
	if !strings.ContainsFunc(name, breaksWord) {
		return name
	}
	return "'" + strings.ReplaceAll(source.Printable(name), "'", "''") + "'"
}

func breaksWord(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }
