// Package driver is the runtime of generated plain machines.
//
// Generated code carries a copy of the files that it needs, so they import only the standard library, and need
// only Go 1.22. The names that generated packages export are stable. The rest may change in any release.
//
// # How a plain machine runs
//
// A machine is obliged in a state that is not final and has only moves, such as sends and the starts of timers. In
// any other state it waits. A reaction is one thing that happens to a waiting machine, and then all its moves until
// it waits again. For a server that answers a request and then waits for an acknowledgement:
//
//	Idle  receive request  Answering  send reply  Replied  start resend  Waiting
//
// is one reaction. The code has three layers.
//
// The stepper runs reactions. It has no goroutine, channel or clock. Its control flow is the generated code of an
// instance, and the rest is a [Core]: the timers, the messages that wait, and the peers that have closed.
//
// The driver is one loop over a stepper, with ports and a clock. It does only what the checked model can do:
//
//  1. A message that was at its port before a timer ran out is taken first. Timers fire in the order of their
//     deadlines.
//  2. Queues are unbounded in the model, so the driver goes on reading while a send is blocked.
//  3. Values that were put into [Inbox] queues are taken in the order in which they were put.
//  4. A handler can learn of a peer's close at once.
//  5. What was sent before the driver closes a connection arrives.
//
// A table of sessions runs many steppers on one goroutine, by key.
//
// A machine may have activities, which go on side by side in one of its states. Its generated code then only calls
// the handler, and the part of the runtime for activities says whose turn it is. A machine with variables is run in
// the same way, with activities or without, and its generated code also has the chart's expressions.
package driver
