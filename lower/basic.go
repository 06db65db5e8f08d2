package lower

import (
	"cmp"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// chartMemo is what the uses of one basic chart share.
type chartMemo struct {
	// whole is the chart as one run of events, if that is all it is. It serves every use without renaming or gates.
	whole *content
}

func (l *lowering) basic(chart *ast.Chart, c *context, from *piece) *piece {
	woven, memo := l.spec.Weave(chart), l.visited[chart]
	if memo == nil {
		memo = new(chartMemo)
		l.times.readChart(woven)
		l.visited[chart], l.diagnostics = memo, append(l.diagnostics, woven.Diagnostics...)
	}
	shareable := c.renaming == nil && c.ports == nil
	if shareable && memo.whole != nil {
		return l.place(memo.whole, c, from)
	}
	c.woven, c.lanes = woven, make([]int32, len(chart.Instances))
	for i, instance := range chart.Instances {
		c.lanes[i], _ = l.instances.Add(c.renaming.apply(ast.InstanceName, instance.Name.Text))
	}
	c.linkBase, l.links = l.links, l.links+int(woven.Links)
	stages := l.schedule(woven, woven.Block)
	if len(stages) > 1 || len(stages) == 1 && stages[0].symbol != nil {
		return l.block(woven, woven.Block, c, from)
	}
	whole := l.content(woven.Block.Items, c)
	if shareable {
		memo.whole = whole
	}
	return l.place(whole, c, from)
}

func (l *lowering) block(chart *weave.Chart, block *weave.Block, c *context, from *piece) *piece {
	for _, stage := range l.schedule(chart, block) {
		switch item := stage.symbol; {
		case l.exhausted:
			return from
		case item == nil:
			if content := l.content(stage.events, c); len(content.steps) > 0 {
				content.extent = msg.Stretch
				from = l.place(content, c, from)
			} else if content.stops != nil {
				from = from.then(l.junction())
				from.stopping = content
			}
		case item.Condition != nil:
			from = l.condition(item.Condition, isGlobal(chart, item), from)
		case item.Reference != nil:
			inner := c.through(item).under(cmp.Or(item.Reference.Label.Text, item.Reference.Expr.Chart.Text, "reference"))
			if item.Reference.Expr.Operator != "" && item.Reference.Label.Text == "" {
				inner.path = c.path
			}
			from = l.within(l.times.symbols[item], from, func(from *piece) *piece { return l.expr(item.Reference.Expr, inner, from) })
			l.checkPorts(inner, item)
		default:
			from = l.within(l.times.symbols[item], from, func(from *piece) *piece { return l.frame(chart, item, c, from) })
		}
	}
	return from
}

func (l *lowering) frame(chart *weave.Chart, item *weave.Item, c *context, from *piece) *piece {
	inner := c.through(item)
	operands := make([]expansion, len(item.Operands))
	for i, block := range item.Operands {
		operands[i] = func(from *piece) *piece { return l.block(chart, block, inner, from) }
	}
	f := item.Frame
	from = l.operate(operation{f.Operator, f.Bounds, ast.Name{Text: f.Label.Text, Span: f.Span}, operands}, c, from)
	l.checkPorts(inner, item)
	return from
}

// place adds a node that holds some events.
func (l *lowering) place(content *content, c *context, from *piece) *piece {
	l.countEvents(len(content.steps))
	if l.placed++; l.placed > l.limits.Nodes {
		l.exceedNodes()
	}
	l.needsFuse = l.needsFuse || content.open
	p := from.then(l.junction().name(c, content.origin.Name))
	if content.stops != nil {
		p.stopping = content
	}
	if content.extent == msg.Stretch {
		p.span = content.steps[0].item.Span()
	}
	if p.content = content; c.path != nil && c.path.label == p.title {
		p.path = c.path.outer // Open/Open says no more than Open
	}
	return p
}

func (l *lowering) content(items []*weave.Item, c *context) *content {
	result := &content{origin: c.chart, steps: make([]step, 0, len(items))}
	for _, item := range items {
		s := step{item: item, in: c}
		if item.Event != nil && item.Event.Kind == ast.Stop {
			result.stops, l.hasStops = append(result.stops, stop{s, len(result.steps)}), true
		}
		if item.Event == nil || onlyDrawn(item.Event.Kind) {
			continue
		}
		l.hasTimers = l.hasTimers || item.Event.Kind == ast.Timeout || item.Event.Kind == ast.StopTimer
		if item.Link != 0 {
			s.link = c.linkBase + int(item.Link)
		} else if item.Role == weave.Environment && c.ports != nil {
			s.link = c.ports.find(item.Receives(), gateOf(c.chart, item), c.renaming.apply(ast.MessageName, item.Event.Name))
		}
		result.steps = append(result.steps, s)
	}
	result.open = l.builder.ledger.unbalanced(result.steps)
	return result
}

func onlyDrawn(kind ast.EventKind) bool { return kind == ast.Stop || kind >= ast.Method }

// condition adds a piece for a guard, or for a setting condition that a guard may depend on.
func (l *lowering) condition(condition *ast.Condition, global bool, from *piece) *piece {
	if !l.matters(condition, global) {
		return from
	}
	p := from.then(l.junction())
	p.condition, p.global, p.span = condition, global, condition.Span
	if condition.Kind == ast.Predicate || !global {
		l.warnOnce(condition.Span, source.UnenforcedGuard, "nothing enforces the guard "+source.Quote(condition.Text)).
			Hintf("the handler that decides here must respect it; only a state shared by all instances is enforced")
	} else if condition.Kind != ast.Setting {
		l.guards = append(l.guards, p)
	}
	return p.then(l.junction())
}

func (l *lowering) matters(condition *ast.Condition, global bool) bool {
	return condition.Kind != ast.Setting || global && l.spec.hasGuards
}
