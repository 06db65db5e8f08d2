package conform

import (
	"slices"

	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A part is the run of one activity, or of the outer graph, within a configuration.
// Configurations share their parts, and copy one before they change it.
type part struct {
	run      *Run
	isShared bool
	key      string // the run's Key, or empty if that has not been asked for since it changed
}

// own returns a part that is equal to p, and may be changed.
func (p *part) own() *part {
	if p.isShared {
		return &part{run: p.run.Clone()}
	}
	p.key = ""
	return p
}

func (p *part) cachedKey() string {
	if p.key == "" {
		p.key = p.run.Key()
	}
	return p.key
}

// eachNext visits the events that an instance can have next, markers included. It may visit one several times.
func (r *Run) eachNext(instance int, visit func(*msg.Event)) {
	for _, reading := range r.readings {
		r.eachMove(reading, instance, func(m move) { visit(r.eventOf(m)) })
	}
}

// nextMarkers returns the names of the markers that an instance can pass next.
func (r *Run) nextMarkers(instance int) (names []string) {
	r.eachNext(instance, func(e *msg.Event) {
		if e.Kind == markerKind && !slices.Contains(names, e.Name) {
			names = append(names, e.Name)
		}
	})
	return names
}

// keepMovesWith drops those of r.moves whose events have other code.
func (r *Run) keepMovesWith(code *data.Code) {
	r.moves = slices.DeleteFunc(r.moves, func(m move) bool { return codeOf(r.eventOf(m)) != code })
}

// codesOfMoves returns the code of each of r.moves once, but none that is silent. It may be nil.
func (r *Run) codesOfMoves() (codes []*data.Code) {
	for _, m := range r.moves {
		if code := codeOf(r.eventOf(m)); !code.IsSilent() && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return codes
}

// findMoves sets r.moves to the moves that can be an event, and returns their number. It takes only those that use
// a channel, or only the others. The same send of a trace may be either: one that arrives, or one that is lost.
func (r *Run) findMoves(instance int, e Event, usesChannel bool) int {
	r.moves = r.moves[:0]
	keepIfFitting := func(m move) {
		if r.eventOf(m).Kind.Local() != usesChannel && r.fits(m, e) {
			r.moves = append(r.moves, m)
		}
	}
	for _, reading := range r.readings {
		r.eachMove(reading, instance, keepIfFitting)
	}
	return len(r.moves)
}

// canPass reports whether an instance can pass a marker next.
func (r *Run) canPass(instance int, marker string) bool {
	return r.findMoves(instance, Event{Kind: markerKind, Name: marker}, false) > 0
}

// afterMarker returns the part after an instance has passed a marker, which it must be able to.
func (p *part) afterMarker(instance int, marker string) *part {
	p = p.own()
	p.run.findMoves(instance, Event{Kind: markerKind, Name: marker}, false)
	p.run.makeMoves(instance, 0)
	return p
}

// dropAbandonedNode drops the node of an instance's latest event, if all that is left of it belongs to instances that
// have abandoned the activity. Without that, each message that is discarded would leave a cell behind.
func (r *Run) dropAbandonedNode(instance int, phases []phase) {
	for _, reading := range r.readings {
		at := reading.cursors[instance]
		if at.isGap() || !at.isAbandoned(phases) {
			continue
		}
		reading.drop(at, at.next)
		reading.dropIfRedundant(at.next)
	}
}

func (at *cell) isAbandoned(phases []phase) bool {
	for instance, events := range at.left {
		if events > 0 && phases[instance] != abandoned {
			return false
		}
	}
	return true
}
