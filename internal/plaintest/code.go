package plaintest

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/lower/msg"
)

// A code is what one event of a random protocol does with data.
type code struct {
	// text is a guard or an action whole, the arguments of a message, or a duration.
	text string

	guard       *expression
	assertion   *expression
	assignments []assignment
	arguments   []argument
	duration    *expression
}

// An assignment has no value if the handler supplies it.
type assignment struct {
	target *variable
	value  *expression
}

// An argument gives or matches a field, or stores it, or does neither.
type argument struct {
	value *expression
	store *variable
}

func (c *code) isGuard() bool { return c != nil && c.guard != nil }

func (c *code) hasMatches() bool {
	return c != nil && slices.ContainsFunc(c.arguments, func(a argument) bool { return a.value != nil })
}

// meaning returns a text that two codes of one letter share just if they do the same.
func (c *code) meaning() string {
	switch {
	case c == nil || strings.Trim(c.text, "_, ") == "":
		return ""
	case c.isGuard():
		return c.guard.String()
	}
	return c.text
}

func silent(instance string, c *code) node {
	return node{event: event{kind: msg.Action, instance: instance, code: c}}
}

func when(instance string, guard *expression) node {
	return silent(instance, &code{text: "condition when (" + guard.String() + ")", guard: guard})
}

// noneOf returns the code of an otherwise.
func noneOf(guards ...*expression) *code {
	some := guards[0]
	for _, guard := range guards[1:] {
		some = test(some, "||", guard)
	}
	return &code{text: "condition otherwise", guard: not(some)}
}

// guarded returns an opt or a loop that begins with a guard.
func guarded(f form, instance string, guard *expression, body ...node) node {
	n := frame(f, frame(sequence, when(instance, guard), frame(sequence, body...)))
	n.otherwise = noneOf(guard)
	return n
}

// action returns an action with an assertion, unless that is nil, and with some assignments.
func action(instance string, assertion *expression, assignments ...assignment) node {
	var statements []string
	if assertion != nil {
		statements = append(statements, "assert("+assertion.String()+")")
	}
	for _, a := range assignments {
		if a.value == nil {
			statements = append(statements, "def "+a.target.name)
		} else {
			statements = append(statements, a.target.name+" := "+a.value.String())
		}
	}
	text := "action " + strings.Join(statements, ", ")
	return silent(instance, &code{text: text, assertion: assertion, assignments: assignments})
}

// with returns the event of a message with some arguments.
func (n node) with(arguments []argument) node {
	texts := make([]string, len(arguments))
	for i, a := range arguments {
		switch {
		case a.value != nil:
			texts[i] = a.value.String()
		case a.store != nil:
			texts[i] = "_ =: " + a.store.name
		default:
			texts[i] = "_"
		}
	}
	n.event.code = &code{text: strings.Join(texts, ", "), arguments: arguments}
	return n
}
