package conform

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// errSilentRounds is the ErrAmbiguous that no higher limit would mend.
var errSilentRounds = fmt.Errorf("%w: an instance can go round a loop of pars with no event", ErrAmbiguous)

// An interleaving is the Run of a graph with pars or with Data.
type interleaving struct {
	*Checker
	configurations []*configuration // never empty, and all different
	// isPartial says that some configurations were left out, so that a trace which fits no other may yet conform.
	isPartial bool
	// latestValues are what is known of the fields of the latest event, if the graph has Data.
	latestValues []data.Value
	steps        []step // scratch space of step; those of one configuration are next to each other
}

// A step is a way in which a configuration can take an event.
type step struct {
	from *configuration
	// owner is the part that has the event, or noOwner if it is a receive that is discarded.
	owner owner
	// usesChannel is false for a local event, and for a message that is lost or found.
	usesChannel bool
	// code and effect are set only if the graph has Data.
	code   *data.Code
	effect *effect
}

// A resolvedEvent is an event of a trace with the numbers of its instances.
type resolvedEvent struct {
	Event
	instance int
	route    route // of its message. It is valid if hasRoute.
	hasRoute bool
	values   []data.Value // one for each field of its message
}

func (c *Checker) startInterleaving() *interleaving {
	if c.decomposition == nil {
		c.decomposition = c.decompose()
	}
	c.decomposition.setUnreliable(c.Unreliable)
	start := &configuration{outer: &part{run: c.decomposition.outer.Start()}, channels: map[route]channel{}}
	if c.hasData() {
		for _, instance := range c.graph.Instances {
			zeros := make([]data.Value, len(c.graph.Data.Variables[instance]))
			start.knowledge = append(start.knowledge, knowledge{Memory: data.Memory{Values: zeros}})
		}
	}
	return &interleaving{Checker: c, configurations: []*configuration{start}}
}

func (c *Checker) resolve(instance int, e Event, values []data.Value) resolvedEvent {
	peer, hasPeer := c.instances[e.Peer]
	resolved := resolvedEvent{Event: e, instance: instance, route: route{from: peer, to: instance}, hasRoute: hasPeer}
	if e.Kind.Sends() {
		resolved.route = route{from: instance, to: peer}
	}
	resolved.values = values
	if values == nil && c.hasData() {
		resolved.values = unknownValues(c.fieldsOf(e))
	}
	return resolved
}

// step is Run.Step. It finds all steps before it takes any, so an error leaves the configurations as they were.
func (v *interleaving) step(instance int, event Event, values []data.Value) error {
	e := v.resolve(instance, event, values)
	search := borderSearch{Checker: v.Checker, instance: instance}
	v.findAllSteps(&search, e)

	isPartial := v.isPartial || search.isPartial
	switch {
	case search.isExhausted() || v.stepsAreTooHeavy():
		return ErrAmbiguous
	case len(v.steps) == 0 && isPartial:
		return errSilentRounds
	case len(v.steps) == 0:
		return ErrNoFit
	}
	v.isPartial = isPartial
	if v.hasData() {
		v.latestValues = agreedValues(v.steps)
	}
	v.takeSteps(e)
	return nil
}

// findAllSteps sets v.steps to the ways in which the configurations can take an event.
func (v *interleaving) findAllSteps(search *borderSearch, e resolvedEvent) {
	v.steps = v.steps[:0]
	name := eventName{instance: e.instance, name: e.Name}
	search.next = &name
	search.visit = func(c *configuration) bool {
		r := c.roundOf(e.instance)
		if r == nil {
			v.findSteps(search, c, c.outer, outerOwner, e)
			return true
		}
		for _, activity := range r.activitiesWith[name] {
			v.findSteps(search, c, r.parts[activity], owner{round: r.number, activity: activity}, e)
		}
		return v.decomposition.canFollow(r.par, name)
	}
	for _, c := range v.configurations {
		v.findDiscards(search, c, e)
		search.from(c, nil)
	}
}

// findSteps adds the steps in which a part has an event. The part's moves beyond the first count as work.
func (v *interleaving) findSteps(search *borderSearch, c *configuration, p *part, o owner, e resolvedEvent) {
	for _, usesChannel := range [...]bool{true, false} {
		if usesChannel && !v.channelAllows(c, o, e) {
			continue
		}
		moves := p.run.findMoves(e.instance, e.Event, usesChannel)
		if moves == 0 {
			continue
		}
		search.work += moves - 1
		s := step{from: c, owner: o, usesChannel: usesChannel}
		if !v.hasData() {
			v.addStep(search, s, e)
			continue
		}
		for _, code := range p.run.codesOfMoves() {
			s.code = code
			v.addStep(search, s, e)
		}
	}
}

// addStep adds a step once for each effect that it can have on the data.
func (v *interleaving) addStep(search *borderSearch, s step, e resolvedEvent) {
	if !v.hasData() {
		v.steps = append(v.steps, s)
		return
	}
	values := e.values
	var changed *objection
	if s.usesChannel && e.Kind.Receives() && v.side == everyone {
		messages := s.from.channels[e.route]
		values, changed = asReceived(v.fieldsOf(e.Event), messages[messages.find(e.message(s.owner))].values, values)
	}
	evaluate := func(k knowledge) (effect, error) { return tracedEffect(k, s.code, values) }
	search.eachEffect(s.from.knowledge[e.instance], evaluate, func(result effect) {
		result.objection = cmp.Or(changed, result.objection)
		if result.objection == nil || search.isForgiving {
			s.effect = &result
			v.steps = append(v.steps, s)
		}
	})
}

// channelAllows reports whether an event can send to a channel, or receive from it a message with an owner.
func (v *interleaving) channelAllows(c *configuration, o owner, e resolvedEvent) bool {
	switch {
	case e.Kind.Local() || !e.hasRoute:
		return false
	case e.Kind.Sends() || v.side != everyone:
		return true
	}
	return c.channels[e.route].find(e.message(o)) >= 0
}

func (e resolvedEvent) message(o owner) message {
	return message{name: e.Name, link: e.Link, owner: o, values: e.values}
}

func (e resolvedEvent) unseen(isFound bool) unseenMessage {
	return unseenMessage{route: e.route, name: e.Name, isFound: isFound}
}

// findDiscards adds the steps in which an event is the receive of a message of an abandoned activity.
func (v *interleaving) findDiscards(search *borderSearch, c *configuration, e resolvedEvent) {
	if !e.Kind.Receives() || !e.hasRoute {
		return
	}
	isInChannel := v.side == everyone && v.channelAllows(c, noOwner, e)
	if isInChannel || c.allowance[e.unseen(false)] > 0 {
		v.addStep(search, step{from: c, owner: noOwner, usesChannel: true}, e)
	}
	if v.Unreliable && c.allowance[e.unseen(true)] > 0 {
		v.addStep(search, step{from: c, owner: noOwner}, e)
	}
}

// stepsAreTooHeavy bounds the work for one event. A single step costs nothing, since it is taken in place.
func (v *interleaving) stepsAreTooHeavy() bool {
	if len(v.steps) <= 1 {
		return false
	}
	weight := 0
	for _, s := range v.steps {
		weight += s.from.weight()
	}
	return weight > v.mostReadings
}

// takeSteps replaces the configurations by one for each step. It copies one only if a later step needs it too.
func (v *interleaving) takeSteps(e resolvedEvent) {
	clear(v.configurations)
	v.configurations = v.configurations[:0]
	for i, s := range v.steps {
		isShared := i+1 < len(v.steps) && v.steps[i+1].from == s.from
		if isShared {
			s.from = s.from.copy()
		}
		v.take(s, e)
		v.configurations = append(v.configurations, s.from)
	}
	clear(v.steps)
	v.configurations = withoutRepeats(v.configurations)
}

func withoutRepeats(configurations []*configuration) []*configuration {
	if len(configurations) <= 1 {
		return configurations
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(configurations, func(c *configuration) bool {
		key := c.key()
		isRepeat := seen[key]
		seen[key] = true
		return isRepeat
	})
}

// take changes the configuration of a step.
func (v *interleaving) take(s step, e resolvedEvent) {
	c := s.from
	if s.effect != nil {
		c.know(e.instance, s.effect.knowledge)
		e.values = s.effect.values
	}
	owner := s.owner
	switch owner {
	case noOwner:
	case outerOwner:
		c.outer = c.outer.after(e, s.usesChannel, s.code)
	default:
		r := c.roundOf(e.instance)
		r.parts[owner.activity] = r.parts[owner.activity].after(e, s.usesChannel, s.code)
		r.parts[owner.activity].run.dropAbandonedNode(e.instance, r.phases)
		if s.usesChannel && r.phases[e.route.to] == abandoned {
			owner = noOwner
		}
	}
	if s.usesChannel {
		v.useChannel(c, owner, e)
	}
}

// after returns the part after an event, for which it must have a move with the code.
func (p *part) after(e resolvedEvent, usesChannel bool, code *data.Code) *part {
	p = p.own()
	p.run.findMoves(e.instance, e.Event, usesChannel)
	p.run.keepMovesWith(code)
	p.run.makeMoves(e.instance, e.Link)
	return p
}

// useChannel sends or receives a message. With one side alone there are no channels, and only the allowance changes.
func (v *interleaving) useChannel(c *configuration, o owner, e resolvedEvent) {
	switch {
	case v.side == everyone && e.Kind.Sends():
		c.channels[e.route] = append(c.channels[e.route], e.message(o))
	case v.side == everyone:
		c.receive(e.route, e.message(o))
	case e.Kind.Sends():
	case o == noOwner:
		c.allowance = c.allowance.afterDiscarding(e.unseen(false))
	default:
		// The peer has sent this after all its messages of the abandoned activities.
		c.allowance = c.allowance.without(func(m unseenMessage) bool { return m.route == e.route && !m.isFound })
	}
}

// finish returns nil if the trace is a whole run, and else ErrNoFit or ErrAmbiguous.
// It lets one instance after the other pass borders until its run is over.
func (v *interleaving) finish() error {
	configurations := v.configurations
	for instance := range v.graph.Instances {
		if !v.sees(instance) {
			continue
		}
		var over []*configuration
		search := borderSearch{Checker: v.Checker, instance: instance}
		search.visit = func(c *configuration) bool {
			if c.roundOf(instance) == nil && c.outer.run.canPass(instance, overMarker) {
				c = c.copy()
				c.outer = c.outer.afterMarker(instance, overMarker)
				over = append(over, c)
			}
			return true
		}
		for _, c := range configurations {
			search.from(c, nil)
		}
		if search.isExhausted() {
			return ErrAmbiguous
		}
		configurations = withoutRepeats(over)
	}
	switch {
	case slices.ContainsFunc(configurations, func(c *configuration) bool { return c.outer.run.Complete() }):
		return nil
	case v.isPartial:
		return errSilentRounds
	}
	return ErrNoFit
}

// eachExpected visits the events of the graph that an instance can have next. It may visit one several times.
func (v *interleaving) eachExpected(instance int, visit func(*msg.Event)) {
	visitPart := func(c *configuration, p *part, o owner) {
		p.run.eachNext(instance, func(e *msg.Event) {
			if e.Kind != markerKind && !isSilent(e) && v.isDue(c, o, e) {
				visit(e)
			}
		})
	}
	search := borderSearch{Checker: v.Checker, instance: instance}
	search.visit = func(c *configuration) bool {
		r := c.roundOf(instance)
		if r == nil {
			visitPart(c, c.outer, outerOwner)
			return true
		}
		for activity, p := range r.parts {
			visitPart(c, p, owner{round: r.number, activity: activity})
		}
		return true
	}
	for _, c := range v.configurations {
		search.from(c, nil)
	}
	v.eachDiscardable(instance, visit)
}

// isDue reports whether the channels let an event of the graph happen, whatever its message's link is.
func (v *interleaving) isDue(c *configuration, o owner, e *msg.Event) bool {
	if !e.Kind.Receives() || v.side != everyone {
		return true
	}
	messages := slices.Clone(c.channels[route{from: int(e.Peer), to: int(e.Instance)}])
	for i := range messages {
		messages[i].link = 0
	}
	return messages.find(message{name: e.Name, owner: o}) >= 0
}

// eachDiscardable visits the receives of an instance whose message it can discard next.
func (v *interleaving) eachDiscardable(instance int, visit func(*msg.Event)) {
	for _, chart := range v.graph.Charts() {
		for i := range chart.Events {
			e := &chart.Events[i]
			canDiscard := func(c *configuration) bool {
				return c.allowance[unseenOf(e)] > 0 || v.side == everyone && v.isDue(c, noOwner, e)
			}
			if e.Kind.Receives() && int(e.Instance) == instance && slices.ContainsFunc(v.configurations, canDiscard) {
				visit(e)
			}
		}
	}
}

// isInFlight reports whether some configuration has the message of a receive at the head of its channel.
func (v *interleaving) isInFlight(receive Event) bool {
	on := v.resolve(v.instances[receive.Instance], receive, nil).route
	return slices.ContainsFunc(v.configurations, func(c *configuration) bool {
		return len(c.channels[on]) > 0 && c.channels[on][0].name == receive.Name
	})
}

func (v *interleaving) clone() *interleaving {
	clone := &interleaving{Checker: v.Checker, isPartial: v.isPartial}
	for _, c := range v.configurations {
		clone.configurations = append(clone.configurations, c.copy())
	}
	return clone
}

func (v *interleaving) key() string {
	keys := make([]string, len(v.configurations))
	for i, c := range v.configurations {
		keys[i] = c.key()
	}
	slices.Sort(keys)
	return strconv.FormatBool(v.isPartial) + strings.Join(keys, "")
}
