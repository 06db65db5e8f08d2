// Package timed evaluates the time constraints of a Message Sequence Graph. [New] prepares a [Model], which answers
// four questions:
//
//   - [Model.Consistent]: does every path have a timing that meets its constraints?
//   - [Model.Tighten]: which values does each constraint really take?
//   - [Model.RaceFree]: within the constraints, can a message arrive before one that is drawn above it?
//   - [Model.Monitor]: do the times of a recorded run meet the constraints?
//
// docs/time.md says what the constraints mean. This package serves the compiler's own packages, and may change in
// any release.
//
// # One path
//
// A path is a simple temporal network: a variable for the time of each event, and bounds on their differences.
// The bounds come from the order of the events and from the constraints. An encoder (encode.go) writes them down,
// and package difference solves them.
//
// A symbol is a reference or a frame. A constraint may name its top or its bottom, which are the times of its
// earliest and its latest event. Those, and unions of intervals, add disjunctions to the network.
//
// # All paths
//
// A graph with a loop has infinitely many paths, so the searches go one node at a time, as in the zone graph of a
// timed automaton. After a node, only a few past times can still take part in a new bound: the latest event of each
// instance, the start of a running timer, the first end of a constraint whose second is to come. Those are the live
// times (live.go). The network is projected on them, which gives one or more zones (difference bound matrices),
// and the rest is forgotten. A node, its live times and their zones are a state (state.go).
//
// A constraint is open between its two ends. Where none is open, later events can always wait for earlier ones,
// so the state is just the node. A graph whose constraints each stay within one chart has one state for each node.
//
// A search skips a state that one it has seen subsumes, and keeps the others in an antichain. A bound can grow with
// each turn of a loop, so that no state subsumes the next. Once it passes the sum of all written bounds it is
// extrapolated, in one of two ways. The search for a path without a timing accelerates: it raises a lower bound, and
// may lose timings. The search for a timing widens: it drops an upper bound, and may gain some. A fault that only
// extrapolation shows is not reported: the answer is then unknown.
//
// # An example
//
//	starttimer t [5];
//	loop <0,inf> begin shared all;
//	  label a; action 'a'; time b [2,3];
//	  label b; action 'b';
//	loop end;
//	stoptimer t;
//
// While the timer runs, two times are live: its start T, and a time L that is no earlier than the instance's latest
// event. Before the loop the zone is L - T ≥ 0. After one, two and three turns it is L - T ≥ 2, 4 and 6. Each of
// these has fewer timings than the one before, so Consistent must go on from it. The timer is stopped no earlier
// than L and at most 5 after T, which leaves no timing after three turns. Consistent then solves that one path whole,
// and reports that the same time is at least 3 × 2 and at most 5.
//
// # The files
//
//	model.go, survey.go, review.go   what is found before any search, and the warnings
//	order.go                         the order of the events within one chart
//	live.go, encode.go, symbol.go    from a node to bounds
//	state.go                         from bounds to a state, and back; subsumption
//	consistent.go, contradiction.go  the search for a path without a timing, and its explanation
//	witness.go, tighten.go, race.go  the search for a timing that does something, and its two uses
//	endless.go                       how that search confirms a timing where no path ends
//	monitor.go, match.go             the times of a trace
package timed
