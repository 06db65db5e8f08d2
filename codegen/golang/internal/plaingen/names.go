package plaingen

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// The keys of the claims in this file decide the suffixes of names that clash, so they must not change.

// nameWords names the instances, the messages and the handlers' methods.
func (m *model) nameWords() {
	instances := gocode.Scope{Taken: gocode.SetOf("Env")}
	for _, in := range m.instances {
		instances.Claim(&in.word, gocode.Word(in.Instance), in.Instance)
	}
	instances.Settle()

	var timers gocode.Scope
	timerWords := map[string]*string{}
	for _, e := range m.events {
		if e.isTimer() && timerWords[e.Name] == nil {
			timerWords[e.Name] = new(string)
			timers.Claim(timerWords[e.Name], gocode.Word(e.Name), e.Name)
		}
	}
	timers.Settle()
	m.messages.NameWords()

	var methods gocode.Scope
	for _, e := range m.events {
		subject := naming.Camel(e.Name)
		if e.message != nil {
			subject = e.message.Word
		} else if e.isTimer() {
			subject = *timerWords[e.Name]
			e.source = "DurationOf" + subject
		}
		peer := ""
		if !e.Kind.Local() {
			peer = m.byName[e.Peer].word
		}
		methods.Claim(&e.method, gocode.MethodName(e.Kind, subject, peer), e.key())
	}
	methods.Settle()
	m.nameVariables()
}

// A packageScope gives names that begin with the protocol's prefix.
type packageScope struct {
	gocode.Scope
	prefix string
}

func (s *packageScope) claim(name *string, wanted, key string) { s.Claim(name, s.prefix+wanted, key) }

// settle ends a round. The names of the next give way to those so far.
func (s *packageScope) settle() {
	s.Settle()
	s.Scope = s.Next()
}

// namePackage gives the top-level names, in three rounds.
func (m *model) namePackage() {
	s := &packageScope{prefix: m.options.Prefix}
	m.eventType = s.prefix + "Event"
	m.runAll = s.prefix + "Run"
	m.handlers = s.prefix + "Handlers"
	m.linesPort = s.prefix + "NewLinesPort"
	fixed := append([]string{m.eventType, m.runAll, m.handlers, m.linesPort}, bundle.DriverNames...)
	s.Taken = gocode.SetOf(strings.Join(fixed, " "))

	m.claimMainNames(s)
	s.settle()
	for _, in := range m.instances {
		m.nameCodedEvents(in)
	}

	// There are many more names of this kind, so they give way.
	m.claimCarriers(s)
	for _, in := range m.instances {
		for _, state := range in.states {
			s.claim(&state.constant, in.word+state.Name, "state "+in.Instance+" "+state.Name)
		}
		for _, state := range in.decisions {
			m.claimDecision(s, in, state)
		}
	}
	s.settle()

	m.giveLaterNames(s.Taken)
}

func (m *model) claimMainNames(s *packageScope) {
	for _, in := range m.instances {
		claim := func(name *string, form string) { s.claim(name, fmt.Sprintf(form, in.word), form+in.Instance) }
		claim(&in.constant, "%sInstance")
		claim(&in.stateType, "%sState")
		claim(&in.handler, "%sHandler")
		claim(&in.defaults, "%sDefaults")
		claim(&in.unimplemented, "Unimplemented%s")
		claim(&in.ports, "%sPorts")
		claim(&in.run, "Run%s")
		claim(&in.resume, "Resume%s")
		claim(&in.cover, "Cover%s")
		in.table = m.own + "TableOf" + in.word
	}
	for _, message := range m.messages.All {
		s.claim(&message.Identifier, message.Word+"Message", "message "+message.Name)
	}
	for _, e := range m.events {
		s.claim(&e.constant, e.method, e.key())
		if e.isInput() {
			e.source = "Await" + strings.TrimPrefix(e.method, "Receive")
		}
	}
}

func (m *model) claimCarriers(s *packageScope) {
	if m.needsSignal() {
		s.claim(m.carriers[created], "CreateSignal", "create")
	}
	for _, message := range m.messages.All {
		*m.carriers[message.Name] = message.Identifier
		if message.UsersType != "" {
			s.claim(m.carriers[message.Name], message.Word+"Envelope", "envelope "+message.Name)
		}
	}
}

// needsSignal reports whether creation needs a type of its own. A message without a name serves too.
func (m *model) needsSignal() bool {
	return m.carriers[created] != nil && (len(m.messages.All) == 0 || m.messages.All[0].Name != created)
}

func (m *model) claimDecision(scope *packageScope, in *instance, s *state) {
	stem := in.word + s.Name
	key := in.Instance + " " + s.Name
	s.decide = "Decide" + s.Name
	scope.claim(&s.choice, stem+"Choice", "choice "+key)
	s.branches = make([]string, len(s.moves))
	if s.mayEnd() {
		s.branches = append(s.branches, "")
		scope.claim(&s.branches[len(s.moves)], stem+"End", "end "+key)
	}
	words := m.branchWords(in, s)
	for i, move := range s.moves {
		moveKey := move.key()
		if s.isToldByCode(move) {
			moveKey += " " + move.code.Meaning()
		}
		scope.claim(&s.branches[i], stem+words[i], "branch "+key+moveKey)
	}
}

// laterRuntimeNames are those that the runtime exports, and that the first release with plain machines did not.
var laterRuntimeNames = strings.Fields(`RestartTimer ServeGracefully WithoutWaiting WithSendTimeout WithQueueLimit
	CloseHook ShutdownHook Sessions SessionConfig ServePackets ErrAssertion`)

// giveLaterNames gives the names that must not clash even with the user's.
func (m *model) giveLaterNames(taken map[string]bool) {
	give := func(wanted string) string {
		for taken[wanted] || m.options.Declared[wanted] {
			wanted = "Z120" + wanted
		}
		taken[wanted] = true
		return wanted
	}
	m.laterNames = map[string]string{}
	for _, name := range laterRuntimeNames {
		m.laterNames[name] = give(name)
	}
	prefix := m.options.Prefix
	for _, in := range m.instances {
		in.stepper = give(prefix + in.word + "Machine")
		in.newStepper = give(prefix + "New" + in.word + "Machine")
		in.newSessions = give(prefix + "New" + in.word + "Sessions")
		in.base = give(prefix + in.word + "Base")
		for _, a := range in.activities {
			a.stateType = give(prefix + in.word + a.Name + "State")
		}
		if in.hasVariables() {
			in.variablesType = give(prefix + in.word + "Variables")
		}
	}
	m.nameDeclarations(give)
}
