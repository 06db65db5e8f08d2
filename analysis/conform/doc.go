// Package conform tells whether a trace is a run of a Message Sequence Graph, realizable or not.
//
// [Checker.Check] does the whole job, for traces from [ReadLines] or [ReadCharts]. A [Run] takes one event at a time,
// and says what could come next.
//
// # The method
//
// Under weak concatenation one instance can be far ahead of the rest. It has then passed nodes in which it has no
// event, without showing which. So a Run does not guess paths. It keeps readings of the trace so far. A reading is
// a row of cells, of two kinds:
//
//   - a node that some event has shown to be on the path, with the events that are still to come in it;
//   - a gap, which stands for all paths between two nodes on which the instances that have passed it have no event.
//
// An instance that comes to a gap either passes it too, or splits it at the node of its next event. If an event fits
// in several places, there is a reading for each. A cell is dropped as soon as nothing more can happen in it, so memory
// follows the messages in flight, and not the length of the trace.
//
// # An example
//
// Take a graph that is any number of turns of a chart A, in which p sends a to q, and then a chart B, in which r sends
// b to q. The one reading changes like this:
//
//	event          the reading after it
//	               gap
//	r sends b      gap (any number of A), B (q is to receive b), gap
//	p sends a      A (q is to receive a), gap (any number of A), B (q is to receive b), gap
//	q receives a   gap (any number of A), B (q is to receive b), gap
//	q receives b   gap
//
// When r sends, nothing shows how many turns come before, and the gap leaves that open. To receive b, q must pass that
// gap. The only path on which q has no event is the one without turns, so the gap is dropped, and p cannot send again.
//
// # Activities
//
// A graph with a [msg.Par] is taken apart into ordinary graphs: one for each activity, and an outer one for the rest.
// Each is followed by a Run as above. A configuration holds those runs, and the channels that they share, which are
// first in and first out. An event goes to the activity that can have it. If several can, there is a configuration for
// each, and those that become equal are merged. So the product of the activities is never built.
//
// Where an instance enters, leaves or abandons a par, the graphs have markers: events that no trace shows. An instance
// passes them when its next event needs that. Once it has abandoned a par, the activities go on without it, and their
// messages to it stay in the channels only to be discarded.
//
// # Data
//
// A graph with Data is followed by configurations too, with or without pars. Each holds the variables of every
// instance, and its messages have values. Guards and computed actions are silent: like markers, they are made when the
// next event of their instance needs them, in every order that can make a difference. A value that the trace does not
// give is unknown, and a comparison with it splits the configuration in two. apart.go accepts, with a warning, the
// runs of plain machines that no chart has as a whole.
package conform
