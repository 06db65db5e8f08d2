package machine

// Window is how many plans an instance may get ahead of one that it sends to.
// Every instance of a run must use the same, so it is part of the wire format.
const Window = 64

// flows hold a sender back. A bound on messages could deadlock a correct
// protocol, so the unit is all the messages of one plan to one peer, or one
// notice. The peer has used up every unit before the oldest unfinished plan, so
// that plan is never held up.
type flows struct {
	window uint64
	near   []flow
	far    map[int]*flow // a table for every pair would not do for thousands of instances
}

type flow struct {
	spent, refunded  uint64 // units sent to the peer, and those of them that it has got to
	earned, reported uint64 // units from the peer that this instance has got to, and has said so
	sentIn, takenIn  uint64 // the turns of the latest units: the peer's, and this instance's
}

func newFlows(instances, window int) flows {
	const mostNear = 64
	return flows{window: uint64(window), near: make([]flow, min(instances, mostNear))}
}

func (f *flows) with(peer int) *flow {
	if peer < len(f.near) {
		return &f.near[peer]
	}
	if f.far == nil {
		f.far = map[int]*flow{}
	}
	if f.far[peer] == nil {
		f.far[peer] = new(flow)
	}
	return f.far[peer]
}

func (f *flows) full(peer int) bool {
	p := f.with(peer)
	return f.window > 0 && p.spent >= p.refunded+f.window
}

func (f *flows) admits(peer int, turn uint64) bool {
	return f.with(peer).sentIn == turn || !f.full(peer)
}

func (f *flows) spend(peer int, turn uint64) {
	if p := f.with(peer); p.sentIn != turn {
		p.sentIn = turn
		p.spent++
	}
}

func (f *flows) refund(peer int, units uint64) {
	p := f.with(peer)
	p.refunded = max(p.refunded, min(units, p.spent))
}

// earn counts a unit, and reports whether the peer must be told now, since no other packet has told it.
func (f *flows) earn(peer int) bool {
	p := f.with(peer)
	p.earned++
	return f.window > 0 && 2*(p.earned-p.reported) >= f.window
}

func (f *flows) report(peer int) uint64 {
	p := f.with(peer)
	p.reported = p.earned
	return p.earned
}
