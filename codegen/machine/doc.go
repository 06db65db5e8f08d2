// Package machine is the engine of the realization: one state machine for each
// instance, which together do exactly what a graph says. Generated code carries
// a copy of it, so it imports only the standard library and needs only Go 1.22.
//
// The names that generated packages export are stable. The rest serve the
// compiler's own packages, and may change in any release. But a generated package
// can hold the tables of an earlier release beside this engine, so the names that
// generated code refers to must stay as well. The tests of package golang list them.
//
// The method is that of Chmelík and Řehák, "Controllable-choice Message Sequence
// Graphs", with counters added. What they call a prediction is here called a plan.
//
// # How the engine works
//
// A protocol is a graph with a chart on each node. A run follows one path through
// it, and each instance does its own events of the charts on that path. A node with
// several successors is a choice. The hard part is that one instance decides a
// choice, and all the others must follow, though they see only their own messages.
//
// So the run is cut into plans. A plan is a stretch of the path, from where the last
// plan ended to the next node at which somebody must decide. Every message carries
// the plan that it belongs to. An instance that was not asked learns what was
// decided from the first message that reaches it.
//
// A network may reorder and duplicate messages, so each also names the one event
// that may receive it, by two numbers:
//
//   - The turn of an instance counts the plans so far in which it has an event.
//   - The place of an event is its index among all the events of its plan.
//
// A message for a later turn or place is kept until the instance gets there. One
// for an event that is done is a duplicate, and is dropped.
//
// # An example
//
// Instance a chooses between two charts:
//
//	Work:  a sends x to c,  a sends go to b,  b sends y to c
//	Quit:  a sends quit to b
//
// The first plan is the same for all. It ends at the choice and has no events, so
// every turn is 0. Then a is asked, while b and c wait for a message of turn 1.
//
// If a chooses Work, it makes plan 1, in which all three have turn 1. Suppose that y
// overtakes x. From y, c learns the plan. But its first event there is the receive
// of x, which has another place, so y stays in its inbox until x has been received.
//
// If a chooses Quit, then c has no event ever again, and would wait for ever. So a
// sends it a release, a packet that says that its turn 0 was its last.
//
// # Who makes the next plan
//
// The triggers of a node are the instances that can act after it without first
// receiving a message. They must know the next plan when they get to the node. Any
// other instance can wait for a message to bring it. There are four cases:
//
//   - A local choice has one trigger. It decides when it gets there, as a does above.
//   - A controllable choice has several. But before it comes a resolving event: a send
//     that each trigger does itself or hears of, directly or through others. The last
//     such send of a plan is its control event. The sender decides just before it, and
//     from there on messages carry the next plan as well as the current one. If a plan
//     comes to such a choice with no resolving event, it does not end there: its maker
//     decides this choice too.
//   - A coordinated choice need have no resolving event. If the plan has none, one
//     trigger, the leader, decides and sends the plan to the others in a notice.
//   - On a cycle without a choice, plans end at one designated node. There is nothing
//     to decide, so every trigger makes the same next plan for itself.
//
// # The parts
//
// A [Protocol] holds the graph as tables. A [Machine] is the state of one instance,
// with no goroutine, clock or I/O: it takes packets in, lists the steps that it can
// take, and hands packets out. It is held back by [flowControl] if it gets too far
// ahead of a receiver. An [actor] joins a machine to the application's handler.
//
// The same machine is driven in several ways. [RunInstance] runs one instance over a
// [Transport], and [RunAll] runs them all in one process. The simulator and the
// verifier of z120c choose the order of steps and deliveries themselves.
//
// In a generated package, each name that is no part of the API has z120 in it, so that
// it cannot clash with a name of the user's own.
package machine
