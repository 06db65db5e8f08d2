package conform_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/operand"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A sharing is the reference for a graph with one par. It gives each event of a trace to the rest of the graph, or to
// an activity in one round of the par, and asks msgtest.Allows about each share.
type sharing struct {
	rest       *msg.Graph
	activities []*msg.Graph
	shares     map[share][]msgtest.Label
	inFlight   []parcel
}

// A share is an activity in a round from 1, or else zero for the rest of the graph.
type share struct{ round, activity int }

type parcel struct {
	send  msgtest.Label
	share share
}

// border is an action that the reference adds to its graphs, where an instance is to "enter", "leave" or "abandon".
func border(instance, name string) msgtest.Label {
	return msgtest.Label{Kind: msg.Action, Instance: instance, Name: name}
}

func borders(name string, instances []bool) *msg.Chart {
	chart := new(msg.Chart)
	for i, hasBorder := range instances {
		if hasBorder {
			chart.Events = append(chart.Events, msg.Event{Kind: msg.Action, Instance: int32(i), Name: name})
		}
	}
	return chart
}

// withPeersInNames returns a graph whose lost and found messages name their peers, since a Label does not.
func withPeersInNames(g *msg.Graph) *msg.Graph {
	renamed := *g
	renamed.Nodes = slices.Clone(g.Nodes)
	for n := range renamed.Nodes {
		events := slices.Clone(g.Nodes[n].Events())
		for i := range events {
			events[i].Name += events[i].Details().Intended
		}
		renamed.Nodes[n].Chart = &msg.Chart{Events: events}
	}
	return &renamed
}

func firstSharing(g *msg.Graph) sharing {
	g = withPeersInNames(g)
	par := g.Pars[0]
	s := sharing{rest: g, shares: map[share][]msgtest.Label{}}
	takesPart := make([]bool, len(g.Instances))
	var exits []msg.Edge
	for _, o := range par.Operands {
		if o.IsInterrupt {
			exits = append(exits, msg.Edge{To: o.First})
			continue
		}
		instances := operand.Instances(g, o)
		if o.Last != msg.NoNode {
			g.Nodes[o.Last].Chart = borders("leave", instances)
		}
		s.activities = append(s.activities, operand.Graph(g, o))
		for i := range instances {
			takesPart[i] = takesPart[i] || instances[i]
		}
	}
	for _, interrupt := range exits {
		g.Nodes[interrupt.To].Chart = borders("abandon", takesPart)
	}
	if par.Join != msg.NoNode {
		g.Nodes[par.Join].Chart = borders("leave", takesPart)
		exits = append(exits, msg.Edge{To: par.Join})
	}
	g.Nodes[par.Fork] = msg.Node{Chart: borders("enter", takesPart), Next: exits}
	return s
}

// history returns the borders that an instance has passed: two for each round that it has ended.
func (s sharing) history(instance string) (names []string) {
	for _, l := range s.shares[share{}] {
		isBorder := l.Kind == msg.Action && slices.Contains([]string{"enter", "leave", "abandon"}, l.Name)
		if isBorder && l.Instance == instance {
			names = append(names, l.Name)
		}
	}
	return names
}

// openShares returns the shares in which an instance can have events, and whether they are activities.
func (s sharing) openShares(instance string) (shares []share, isInPar bool) {
	passed := len(s.history(instance))
	if passed%2 == 0 {
		return []share{{}}, false
	}
	for activity := range s.activities {
		shares = append(shares, share{round: passed/2 + 1, activity: activity})
	}
	return shares, true
}

// adding returns the sharing with one more event in a share, and whether its graph allows that.
func (s sharing) adding(to share, l msgtest.Label) (sharing, bool) {
	g := s.rest
	if to.round > 0 {
		g = s.activities[to.activity]
	}
	s.shares = maps.Clone(s.shares)
	s.shares[to] = append(slices.Clip(s.shares[to]), l)
	isAllowed, _ := msgtest.Allows(g, s.shares[to])
	return s, isAllowed
}

// passing returns the sharing after an instance has passed a border, and whether it can.
func (s sharing) passing(instance, name string) (sharing, bool) {
	open, _ := s.openShares(instance)
	next, ok := s.adding(share{}, border(instance, name))
	for _, each := range open {
		isOwn := func(l msgtest.Label) bool { return l.Instance == instance }
		if ok && name == "leave" && slices.ContainsFunc(msgtest.Alphabet(s.activities[each.activity]), isOwn) {
			next, ok = next.adding(each, border(instance, name))
		}
	}
	return next, ok
}

// beyondBorders returns the sharing, and those in which an instance has passed up to some more borders.
func (s sharing) beyondBorders(instance string, most int) []sharing {
	all := []sharing{s}
	for _, name := range []string{"enter", "leave", "abandon"} {
		if next, ok := s.passing(instance, name); ok && most > 0 {
			all = append(all, next.beyondBorders(instance, most-1)...)
		}
	}
	return all
}

const mostBorders = 3

// after returns all sharings of the trace with one more event.
func (s sharing) after(l msgtest.Label) []sharing {
	all := s.discarding(l)
	for _, next := range s.beyondBorders(l.Instance, mostBorders) {
		open, _ := next.openShares(l.Instance)
		for _, to := range open {
			all = append(all, next.giving(to, l)...)
		}
	}
	return all
}

func unreliableOf(l msgtest.Label) msgtest.Label {
	kind := map[msg.Kind]msg.Kind{msg.Send: msg.Lost, msg.Receive: msg.Found}[l.Kind]
	return msgtest.Label{Kind: kind, Instance: l.Instance, Name: l.Name + l.Peer}
}

func (s sharing) giving(to share, l msgtest.Label) (all []sharing) {
	if !l.Kind.Local() {
		if next, ok := s.adding(to, unreliableOf(l)); ok {
			all = append(all, next)
		}
	}
	next, ok := s.adding(to, l)
	if ok && l.Kind == msg.Send {
		next.inFlight = append(slices.Clip(s.inFlight), parcel{send: l, share: to})
	}
	if ok && l.Kind == msg.Receive {
		next, ok = next.delivering(l, func(from share) bool { return from == to })
	}
	if ok {
		all = append(all, next)
	}
	return all
}

// delivering removes the oldest message in the channel of a receive, if it has the right name and share.
func (s sharing) delivering(l msgtest.Label, isWanted func(share) bool) (sharing, bool) {
	i := slices.IndexFunc(s.inFlight, func(p parcel) bool {
		return p.send.Instance == l.Peer && p.send.Peer == l.Instance
	})
	if i < 0 || s.inFlight[i].send.Name != l.Name || !isWanted(s.inFlight[i].share) {
		return s, false
	}
	s.inFlight = slices.Concat(s.inFlight[:i], s.inFlight[i+1:])
	return s, true
}

func (s sharing) discarding(l msgtest.Label) (all []sharing) {
	history := s.history(l.Instance)
	if l.Kind != msg.Receive || !slices.Contains(history, "abandon") {
		return nil
	}
	isAbandoned := func(from share) bool {
		return from.round > 0 && 2*from.round <= len(history) && history[2*from.round-1] == "abandon"
	}
	if next, ok := s.delivering(l, isAbandoned); ok {
		all = append(all, next)
	}
	canFind := func(g *msg.Graph) bool { return slices.Contains(msgtest.Alphabet(g), unreliableOf(l)) }
	if slices.ContainsFunc(s.activities, canFind) {
		all = append(all, s)
	}
	return all
}

// canEnd reports whether the run can be over, once some instances have passed the borders that they need to.
func (s sharing) canEnd(instances []string) bool {
	if len(instances) == 0 {
		_, isWhole := msgtest.Allows(s.rest, s.shares[share{}])
		return isWhole
	}
	return slices.ContainsFunc(s.beyondBorders(instances[0], mostBorders), func(next sharing) bool {
		_, isInPar := next.openShares(instances[0])
		return !isInPar && next.canEnd(instances[1:])
	})
}

// tracedAlphabet returns the events of a graph as plain machines trace them.
func tracedAlphabet(g *msg.Graph) (labels []msgtest.Label) {
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			e := conform.EventOf(g, &chart.Events[i])
			if peer := chart.Events[i].Details().Intended; peer != "" {
				e.Kind = map[msg.Kind]msg.Kind{msg.Lost: msg.Send, msg.Found: msg.Receive}[e.Kind]
				e.Peer = peer
			}
			label := msgtest.Label{Kind: e.Kind, Instance: e.Instance, Peer: e.Peer, Name: e.Name}
			if !slices.Contains(labels, label) {
				labels = append(labels, label)
			}
		}
	}
	return labels
}

// walkPar tries every event after every prefix of one random trace. It returns that trace, and whether it is whole.
func walkPar(t *testing.T, g *msg.Graph, text string, r *rand.Rand) (trace []msgtest.Label, isWhole bool) {
	t.Helper()
	const longest, mostSharings = 14, 60
	run := plainChecker(g).Start()
	sharings := []sharing{firstSharing(g)}
	for {
		isWhole = slices.ContainsFunc(sharings, func(s sharing) bool { return s.canEnd(g.Instances) })
		if run.Complete() != isWhole {
			t.Fatalf("Complete is %v after %v in\n%s", !isWhole, trace, text)
		}
		var allowed []msgtest.Label
		successors := map[msgtest.Label][]sharing{}
		for _, label := range tracedAlphabet(g) {
			for _, s := range sharings {
				successors[label] = append(successors[label], s.after(label)...)
			}
			fits := len(successors[label]) > 0
			err := run.Clone().Step(eventOf(label))
			if errors.Is(err, conform.ErrAmbiguous) {
				return trace, isWhole // an instance can pass rounds with no event, which the reference cannot follow
			}
			if (err == nil) != fits {
				t.Fatalf("%v after %v gives %v in\n%s", label, trace, err, text)
			}
			if fits {
				allowed = append(allowed, label)
			}
		}
		if len(run.Expected()) == 0 && allowed != nil && !isWhole {
			t.Fatalf("nothing is expected after %v in\n%s", trace, text)
		}
		if allowed == nil || len(trace) == longest || len(sharings) > mostSharings {
			return trace, isWhole
		}
		next := allowed[r.IntN(len(allowed))]
		trace = append(trace, next)
		sharings = successors[next]
		_ = run.Step(eventOf(next))
	}
}

func plainChecker(g *msg.Graph) *conform.Checker {
	checker := conform.New(g, source.Limits{})
	checker.Unreliable = true
	return checker
}

func TestActivitiesMatchTheReference(t *testing.T) {
	t.Parallel()
	var checked, whole int
	for seed := range msgtest.Trials(60, 1000) {
		protocol := plaintest.Random(seed)
		g := msgtest.LowerPlain(t, protocol.Text)
		if len(g.Pars) != 1 {
			continue
		}
		trace, isWhole := walkPar(t, g, protocol.Text, rand.New(rand.NewPCG(uint64(seed), 5)))
		checked++
		if isWhole {
			whole++
		}
		for instance, name := range g.Instances {
			oneSide := conform.NewForInstance(g, instance, source.Limits{})
			oneSide.Unreliable = true
			if result, _ := oneSide.Check(perInstance(g, trace), !isWhole); !result.Conforms {
				t.Fatalf("%v for %s alone: %v in\n%s", trace, name, result, protocol.Text)
			}
		}
	}
	if whole == 0 || whole == checked {
		t.Errorf("%d of %d traces are whole, so one verdict is never tested", whole, checked)
	}
}
