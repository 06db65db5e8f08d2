// Package flow turns the terms of package term into a Message Sequence Graph (MSG), by way of a control-flow graph.
//
// The control-flow graph, [Graph], is looser than an MSG. A node may hold the send of a message whose receive is in
// a later node. A node may be a guard. The operands of a par lie one after another, between markers. Many nodes are
// junctions, which hold nothing and only join others. The passes remove these, in this order:
//
//   - [Unfold] builds the graph. It copies a chart for each reference to it, and a loop's body for each counted pass.
//     Where data is evaluated, it makes each guard on data an event (data.go).
//   - [ResolveGuards] copies a node for each state in which a run can reach it, and cuts off the guards that fail.
//   - [CheckActivities] looks at each par whose operands are kept apart, for plain machines (activity.go).
//   - [WarnOfLifeAfterStop] changes nothing. It looks for events of an instance that has stopped.
//   - [Fuse] joins the nodes of each path until no message, coregion or par is open.
//   - [Number] skips the unnamed junctions, numbers the other nodes, and builds a partial order for each.
//
// # Example
//
// Here the message m is sent before a choice, and received after it:
//
//	msc M; a: instance; b: instance;
//	a: out m to b;
//	a, b: alt begin; b: action 'x'; alt; b: action 'y'; alt end;
//	b: in m from a;
//	a, b: endinstance; endmsc;
//
// Unfold follows the text. Without its junctions, the graph is:
//
//	start → [out m] → alt1 ┬→ [x] ─┬→ [in m] → end
//	                       └→ [y] ─┘
//
// An MSG keeps both ends of a message in one node. So Fuse follows each path from [out m] until m is received, and
// makes one node of it. The choice moves in front, and Number then gives the two copies different names:
//
//	start → alt1 ┬→ M   [out m, x, in m] ─┬→ end
//	             └→ M#2 [out m, y, in m] ─┘
//
// # Words
//
// A segment is the events of one node. A link is a number that the ends of a message share. A lane is an instance's
// number within one chart. A context is one use of a chart, and turns its links and lanes into those of the graph.
// A run is one execution: a path from the start. A border marks where a run enters or leaves a frame or a reference
// that has a time constraint. A pass of a loop is one turn of it; any other pass is one of the six above.
//
// # Numbering
//
// Packets name nodes and events by their numbers, so those are part of the wire format. Nodes are numbered breadth
// first, so the order in which a pass adds edges must not change. Events are numbered in the order of their segments,
// as far as [msg.Chart.Sort] allows.
package flow
