// Package lower turns syntax trees into Message Sequence Graphs.
//
// [NewSpec] takes the files of one specification. [Spec.Entries] says which of its charts and
// documents stand on their own, and [Spec.Lower] makes the graph of one. The work is done in passes:
//
//	names.NewIndex        files → what each name stands for
//	weave.Weave           a basic chart → its shared symbols merged, and its messages paired
//	term.Resolve          an entry → terms, with references followed and bounds read
//	flow.Unfold           terms → a control-flow graph, with references copied and loops unrolled
//	flow.ResolveGuards    a copy of each node for every state in which it can be reached
//	flow.CheckActivities  for plain machines: each par whose operands go on side by side
//	flow.Fuse             nodes joined, until every message has both its ends in one
//	flow.Number           the control-flow graph → the Message Sequence Graph
//	data.Checker          for plain machines: the expressions on the events, checked as Go
//
// Each of these packages explains its method with an example.
package lower
