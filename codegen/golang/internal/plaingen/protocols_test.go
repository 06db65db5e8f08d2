package plaingen_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A protocolWriter makes up a specification. In a tidy one, an instance that chooses
// tells all the others, so most are exact. In the rest anybody may begin any branch.
type protocolWriter struct {
	strings.Builder
	random    *rand.Rand
	instances []string
	isTidy    bool
	labels    int
}

func randomProtocol(seed int) string {
	w := &protocolWriter{random: rand.New(rand.NewPCG(uint64(seed), 20)), isTidy: seed%3 > 0}
	w.instances = []string{"p", "q", "r"}[:2+w.random.IntN(2)]
	w.line("msc Random;")
	for _, instance := range w.instances {
		w.line("%s: instance;", instance)
	}
	if w.oneIn(5) {
		w.line("p: create %s;", w.instances[len(w.instances)-1])
	}
	w.simplePart()
	w.choice(1)
	if w.oneIn(2) {
		w.parts(0)
	}
	if w.oneIn(3) {
		w.frame("opt", func() { w.branch(w.anyone(), 0) }) // which gives a final state a move
	}
	w.line("all: endinstance; endmsc;")
	return w.String()
}

func (w *protocolWriter) line(format string, arguments ...any) {
	fmt.Fprintf(&w.Builder, format+"\n", arguments...)
}

func (w *protocolWriter) oneIn(n int) bool { return w.random.IntN(n) == 0 }

func (w *protocolWriter) pick(words ...string) string { return words[w.random.IntN(len(words))] }

func (w *protocolWriter) anyone() string { return w.pick(w.instances...) }

func (w *protocolWriter) others(instance string) []string {
	return slices.DeleteFunc(slices.Clone(w.instances), func(other string) bool { return other == instance })
}

// label returns a name that no other message has.
func (w *protocolWriter) label() string {
	w.labels++
	return fmt.Sprint("m", w.labels)
}

func (w *protocolWriter) message(from, to, name string) {
	w.line("%[1]s: out %[3]s to %[2]s; %[2]s: in %[3]s from %[1]s;", from, to, name)
}

// startTimer gives each timer two durations. All differ, so that timers seldom run out together.
func (w *protocolWriter) startTimer(instance string) (timer string) {
	timer = w.pick("t", "u")
	seconds := map[string][]int{"t": {101, 211}, "u": {149, 307}}[timer][w.random.IntN(2)]
	w.line("%s: starttimer %s [%d];", instance, timer, seconds+6*slices.Index(w.instances, instance))
	return timer
}

func (w *protocolWriter) frame(operator string, operands ...func()) {
	keyword := strings.Fields(operator)[0]
	w.line("all: %s begin;", operator)
	for i, operand := range operands {
		if i > 0 {
			w.line("%s;", keyword)
		}
		operand()
	}
	w.line("%s end;", keyword)
}

func (w *protocolWriter) parts(depth int) {
	for range 1 + w.random.IntN(2) {
		if depth > 0 && w.oneIn(4) {
			w.choice(depth - 1)
		} else {
			w.simplePart()
		}
	}
}

// simplePart writes a few events without a choice.
func (w *protocolWriter) simplePart() {
	a := w.anyone()
	b := w.pick(w.others(a)...)
	switch w.random.IntN(10) {
	case 0, 1: // messages that cross
		w.line("%[1]s: out a to %[2]s; out b to %[2]s; %[2]s: out c to %[1]s;", a, b)
		w.line("%[2]s: in a from %[1]s; in b from %[1]s; %[1]s: in c from %[2]s;", a, b)
	case 2:
		w.line("%s: %s;", a, w.pick("in poke from env", "out note to env", "action 'work'", "in noise from found",
			"out waste to lost"))
	case 3:
		w.line("%s: timeout %s;", a, w.startTimer(a))
	case 4:
		timer := w.startTimer(a)
		w.message(b, a, "a")
		w.line("%s: %s %s;", a, w.pick("stoptimer", "timeout"), timer)
	case 5:
		w.overtakingByAThird(a, b)
	default:
		w.message(a, b, w.pick("a", "b", "c"))
	}
}

// overtakingByAThird has two messages wait for one that is sent later, and goes round by the third instance.
func (w *protocolWriter) overtakingByAThird(a, b string) {
	third := slices.DeleteFunc(w.others(a), func(other string) bool { return other == b })
	if len(third) == 0 {
		w.line("%[1]s: out a to %[2]s; %[2]s: in poke from env; in a from %[1]s;", a, b)
		return
	}
	w.line("%[1]s: out a to %[2]s; out b to %[2]s;", a, b)
	w.message(a, third[0], "c")
	w.message(third[0], b, "c")
	w.line("%[2]s: in a from %[1]s; in b from %[1]s;", a, b)
}

// tell has an instance send the others a new message.
func (w *protocolWriter) tell(chooser string) {
	label := w.label()
	for _, other := range w.others(chooser) {
		if w.isTidy || !w.oneIn(4) {
			w.message(chooser, other, label)
		}
	}
}

func (w *protocolWriter) branch(chooser string, depth int) {
	if !w.isTidy && w.oneIn(2) {
		chooser = w.anyone()
	}
	if w.oneIn(4) {
		w.line("%s: in ask%s from env;", chooser, w.label())
	}
	w.tell(chooser)
	if !w.oneIn(3) {
		w.parts(depth)
	}
}

func (w *protocolWriter) choice(depth int) {
	a := w.anyone()
	b := w.pick(w.others(a)...)
	branch := func() { w.branch(a, depth) }
	switch w.random.IntN(7) {
	case 0:
		w.frame("loop <0,inf>", branch)
		w.tell(a)
	case 1:
		w.deadline(a, b)
	case 2:
		w.retries(a, b)
	case 3:
		w.race(a, b)
	case 4:
		w.twoDurations(a, b)
	default:
		w.frame("alt", branch, branch)
	}
}

// deadline writes an answer that comes in time, or is lost.
func (w *protocolWriter) deadline(a, b string) {
	answer := w.label()
	w.message(a, b, "a")
	timer := w.startTimer(a)
	inTime := func() {
		w.message(b, a, answer)
		w.line("%s: stoptimer %s;", a, timer)
		w.tell(a)
	}
	lost := func() {
		w.line("%s: out %s to lost %s; %[3]s: timeout %s;", b, answer, a, timer)
		w.tell(a)
	}
	w.frame("alt", inTime, lost)
}

// twoDurations writes branches after which b's machine is in one state, and starts a timer for different durations.
func (w *protocolWriter) twoDurations(a, b string) {
	lasting := func(seconds int) func() {
		return func() {
			w.tell(a)
			w.message(a, b, "a")
			w.line("%s: starttimer linger [%d];", b, seconds)
		}
	}
	w.frame("alt", lasting(43), lasting(173))
	w.line("%s: timeout linger;", b)
}

// retries writes a request that is repeated until it gets through.
func (w *protocolWriter) retries(a, b string) {
	request := w.label()
	start := fmt.Sprintf("%s: starttimer again [%d];", a, 61+6*slices.Index(w.instances, a))
	w.frame("loop <0,inf>", func() {
		w.line("%s: out %s to lost %s; %s %[1]s: timeout again;", a, request, b, start)
	})
	w.message(a, b, request)
	w.line("%s", start)
	w.message(b, a, "b")
	w.line("%s: stoptimer again;", a)
}

// race writes a choice that either instance may make, or both at once, as when a connection is closed.
func (w *protocolWriter) race(a, b string) {
	bye := w.label()
	begunBy := func(first, second string) func() {
		return func() {
			w.message(first, second, bye)
			w.message(second, first, "c")
		}
	}
	both := func() {
		w.line("%[1]s: out %[3]s to %[2]s; %[2]s: out %[3]s to %[1]s;", a, b, bye)
		w.line("%[1]s: in %[3]s from %[2]s; %[2]s: in %[3]s from %[1]s;", a, b, bye)
	}
	w.frame("alt", begunBy(a, b), begunBy(b, a), both)
}
