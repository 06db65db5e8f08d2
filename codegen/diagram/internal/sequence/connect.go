package sequence

import "github.com/z120c/z120c/lower/weave"

// connect gives the rows, which are in the order of the text, their partners, targets and orderings.
func connect(rows []*Row, links int32) {
	sends := make([][]*Row, links)
	receives := make([][]*Row, links)
	references := map[int32]*Row{} // by the link of each of their gates
	ordered := map[*weave.Item]*Row{}

	addEnd := func(ends []*Row, row *Row) []*Row {
		if ends == nil {
			return rows[row.index : row.index+1 : row.index+1] // saves an allocation for nearly every message
		}
		return append(ends, row)
	}
	for _, row := range rows {
		link := linkOf(row.Item)
		switch {
		case row.Symbol != nil && row.Reference != nil:
			for _, port := range row.Ports {
				references[port.Link] = row
			}
		case link != 0 && row.Sends():
			sends[link] = addEnd(sends[link], row)
		case link != 0 && row.Receives():
			receives[link] = addEnd(receives[link], row)
		}
		if row.Order != nil {
			ordered[row.Item] = row
		}
	}

	for link := range sends {
		pair(sends[link], receives[link])
	}
	for _, row := range rows {
		if row.Role == weave.Gated && row.Partners == nil {
			row.ownExtras().Target = references[row.Link]
		}
		row.connectOrders(ordered)
	}
}

// linkOf returns the number that the ends of a message share, or zero.
// It follows a message to the environment through the gate of an enclosing frame.
func linkOf(item *weave.Item) int32 {
	if item.Role != weave.Environment {
		return item.Link
	}
	for in := item.In; in != nil && in.Frame != nil; in = in.Frame.In {
		for _, port := range in.Frame.Ports {
			if port.Link != 0 && port.Admits(item.Receives(), item.Event.Address.Gate, item.Event.Name) {
				return port.Link
			}
		}
	}
	return 0
}

// pair joins the ends of one link in order. Where the branches of
// an alt each have a copy of one end, all go to the same other end.
func pair(sends, receives []*Row) {
	if len(sends) == 0 || len(receives) == 0 {
		return
	}
	if len(sends) == 1 && len(receives) == 1 {
		sends[0].Partners = receives
		receives[0].Partners = sends
		return
	}
	for i := range max(len(sends), len(receives)) {
		send := sends[min(i, len(sends)-1)]
		receive := receives[min(i, len(receives)-1)]
		send.Partners = append(send.Partners, receive)
		receive.Partners = append(receive.Partners, send)
	}
}

func (r *Row) connectOrders(ordered map[*weave.Item]*Row) {
	if r.Order == nil {
		return
	}
	for _, item := range r.Order.Before {
		ordered[item].follow(r)
	}
	for _, item := range r.Order.After {
		r.follow(ordered[item])
	}
}

func (r *Row) follow(earlier *Row) {
	own := r.ownExtras()
	own.after = append(own.after, earlier)
}
