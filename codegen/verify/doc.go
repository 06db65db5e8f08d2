// Package verify explores every schedule of the real engine, up to a bound, and
// compares what it does with what the graph specifies.
//
// # Method
//
// A configuration is a state of the whole system: that of each machine, and the
// packets in flight. It moves by an event, a decision or a delivery. A trace shows
// only the events, so after one trace the system can be in many configurations.
//
// The search is therefore a subset construction. It goes breadth first over traces,
// and keeps for each the set of configurations that it can lead to, beside package
// conform's state after the same trace. It closes the set under decisions and
// deliveries, and then checks that
//
//   - the machines can do exactly the events that the specification allows next,
//   - a configuration that cannot move has every machine finished, and the specified run over,
//   - and if the specified run can be over, so can that of the machines.
//
// A trace that leads to the same set and the same state as an earlier one is not followed.
//
// Take the chart in which p sends ping to q, and q answers pong. After the empty trace
// there is one configuration. After "p sends ping" there are two, with the packet in
// flight or delivered, and only the second lets q receive it. The five prefixes of the
// run have 1, 2, 1, 2 and 1 configurations, so the result counts 7 states.
//
// # Coordinated choices
//
// An instance that waits for its leader's notice cannot act as early as the specification
// allows, so some interleavings are lost. For such a graph the search checks only that
// the machines do nothing wrong. A second pass then steers them along each path of the
// graph, to check that they can produce its chart in some order.
package verify
