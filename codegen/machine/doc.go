// Package machine is the engine of the realization: one state machine for each
// instance, which together do exactly what a graph says. Generated code carries
// a copy of it, so it imports only the standard library and needs only Go 1.22.
//
// The instances work through a series of plans. A plan is a path through the
// graph, from where the last plan ended to the next place where somebody must
// decide; who makes it depends on that place. Every message carries its plan, so
// an instance that is not asked learns what was decided with the first message
// that concerns it. Where several instances can start after a choice, the next
// plan is made early, at a send that they all hear of, and travels with it.
//
// A plan counts each instance's turns: the plans so far in which it has an
// event. A message names the receiver's turn and the event that it is for, and
// the receiver takes no other. That is what the paper's Algorithm 1 lacks, and
// why a network may reorder and duplicate freely.
//
// A Machine is a step function with no goroutine, clock or I/O. RunInstance,
// RunAll, a Simulation and the verifier all drive the same one.
//
// The names that generated packages export are stable. The rest serve the
// compiler's own packages, and may change in any release.
package machine
