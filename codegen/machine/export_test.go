package machine

import "fmt"

// Summary shows a packet's fields to the tests.
func Summary(p *Packet) string {
	route := p.From() + " to " + p.To()
	switch p.kind {
	case messagePacket:
		name := p.protocol.eventAt(p.plan.path, p.place).Name
		text := fmt.Sprintf("%s: %s, plan %d, turns %v", route, name, p.plan.number, p.plan.turns)
		if p.next != nil {
			text += fmt.Sprintf(", with plan %d", p.next.number)
		}
		return text
	case releasePacket:
		return fmt.Sprintf("%s: release after turn %d", route, p.turn)
	case noticePacket:
		return fmt.Sprintf("%s: notice of plan %d", route, p.plan.number)
	}
	return fmt.Sprintf("%s: credit %d", route, p.credit)
}
