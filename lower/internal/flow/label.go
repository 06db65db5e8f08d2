package flow

import (
	"cmp"
	"strings"

	"github.com/z120c/z120c/ast"
)

// branchLabel names a branch of an alt after the reference, guard, event or choice that begins it.
func branchLabel(first *node) string {
	for n := range first.opening {
		switch {
		case n.use != nil:
			return n.use.Caption
		case n.condition != nil && n.condition.Kind == ast.When:
			return n.condition.Names[0]
		case n.condition != nil && n.condition.Kind == ast.Otherwise:
			return "otherwise"
		case n.hasEvents():
			return firstEventName(n.segment)
		case len(n.next) > 1:
			return n.title
		}
	}
	return "nothing"
}

// firstEventName returns the name of an event that can happen first: it begins its lifeline, and awaits no send.
func firstEventName(s *segment) string {
	begun := map[int32]bool{} // by lane
	for o := range s.all {
		if o.item.Event.Name == "" {
			continue
		}
		awaitsSend := o.link != 0 && !o.item.Sends()
		if !begun[o.item.Lane] && !awaitsSend {
			return o.item.Event.Name
		}
		begun[o.item.Lane] = true
	}
	return cmp.Or(s.Items[0].Event.Name, "message")
}

// labelGuards writes on each branch the text of the guards in its opening.
func (u *unfolder) labelGuards() {
	if !u.hasGuards {
		return
	}
	search := newOpeningSearch((*node).isGuard)
	texts := map[*node]string{nil: ""} // by a branch's first guard
	count := 0                         // of the guards in texts, which can be quadratic in the size of the graph
	for _, choice := range u.choices {
		for i := range choice.next {
			first := search.first(choice.next[i].to)
			if _, known := texts[first]; !known {
				guards := search.all(first)
				texts[first] = joinGuards(guards)
				count += len(guards)
			}
			if count > u.limits.Events {
				u.Stop(choice.span, "guards at the beginnings of branches", u.limits.Events, "max-graph-events")
				return
			}
			choice.next[i].guard = texts[first]
		}
	}
}

// joinGuards joins the texts of some guards, each once.
func joinGuards(guards []*node) string {
	var texts []string
	seen := map[string]bool{}
	for _, guard := range guards {
		if text := guard.condition.Text; !seen[text] {
			seen[text] = true
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, "; ")
}
