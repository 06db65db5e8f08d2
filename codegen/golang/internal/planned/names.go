package planned

import (
	"cmp"
	"strconv"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// The keys of the claims in this file decide the suffixes of names that clash.
// Those names are released, so no key may change.

// nameWords names the things of which longer names are made.
func (m *model) nameWords() {
	var instances gocode.Scope
	for _, in := range m.instances {
		instances.Claim(&in.word, gocode.Word(in.name), in.name)
		var timers gocode.Scope
		for _, t := range in.timers {
			timers.Claim(&t.word, gocode.Word(t.name), t.name)
		}
		timers.Settle()
	}
	instances.Settle()
	m.messages.NameWords()
	m.nameChoices()
}

// nameChoices calls a choice by its title if no other has that, and otherwise by its longer name.
func (m *model) nameChoices() {
	uses := map[string]int{}
	for _, c := range m.choices {
		uses[c.node.Title]++
	}
	var s gocode.Scope
	for _, c := range m.choices {
		name := c.name
		if title := c.node.Title; title != "" && uses[title] == 1 {
			name = title
		}
		s.Claim(&c.word, gocode.Word(name), c.key())
	}
	s.Settle()
}

// namePackage names what is declared at the top level.
func (m *model) namePackage() {
	// Run and Handlers are taken even under a prefix, since another protocol may have them.
	s := gocode.Scope{Taken: map[string]bool{"Run": true, "Handlers": true}}
	s.Taken[m.runAll] = true
	s.Taken[m.handlers] = true
	for _, name := range bundle.EngineNames {
		s.Taken[name] = true
	}

	for _, in := range m.instances {
		s.Claim(&in.constant, m.Prefix+in.word+"Instance", "instance "+in.name)
		s.Claim(&in.handler, m.Prefix+in.word+"Handler", "handler "+in.name)
		s.Claim(&in.run, m.Prefix+"Run"+in.word, "run "+in.name)
		s.Claim(&in.random, m.Prefix+"Random"+in.word, "random "+in.name)
		s.Claim(&in.timersType, m.Prefix+in.word+"Timers", "timers "+in.name)
	}
	for _, message := range m.messages.All {
		s.Claim(&message.Identifier, m.Prefix+message.Word+"Message", "message "+message.Name)
	}
	for _, c := range m.choices {
		s.Claim(&c.enum, m.Prefix+c.word+"Choice", "choice "+c.key())
		for i, b := range c.branches {
			s.Claim(&b.constant, m.Prefix+c.word+cmp.Or(naming.Camel(b.Label), "Branch"), c.key()+strconv.Itoa(i))
		}
	}
	s.Settle()

	// The first release did not have these, so they give way to its names.
	s = s.Next()
	for _, in := range m.instances {
		s.Claim(&in.unimplemented, m.Prefix+"Unimplemented"+in.word, "unimplemented "+in.name)
	}
	s.Settle()
}

// nameMethods also names the fields of the timers, since a handler that embeds those has both.
func (m *model) nameMethods(in *instance) {
	var s gocode.Scope
	for _, f := range in.methods {
		key := f.kind.String() + " " + f.name
		if f.peer != noPeer {
			key += " " + m.instances[f.peer].name
		}
		s.Claim(&f.identifier, m.methodName(f), key)
		if f.message != nil && f.kind == msg.Output {
			s.Claim(&f.environment, "Deliver"+f.message.Word+"ToEnv", "deliver "+key)
		}
		if f.message != nil && f.kind == msg.Input {
			s.Claim(&f.environment, "Await"+f.message.Word+"FromEnv", "await "+key)
		}
	}
	for _, d := range in.decisions {
		s.Claim(&d.identifier, "Decide"+d.word, d.key())
	}
	for _, t := range in.timers {
		s.Claim(&t.field, t.word, t.name)
	}
	s.Settle()
}

func (m *model) methodName(f *method) string {
	var subject, peer string
	switch {
	case f.message != nil:
		subject = f.message.Word
	case f.timer != nil:
		subject = f.timer.word
	default:
		subject = naming.Camel(f.name)
	}
	if f.peer != noPeer {
		peer = m.instances[f.peer].word
	}
	return gocode.MethodName(f.kind, subject, peer)
}
