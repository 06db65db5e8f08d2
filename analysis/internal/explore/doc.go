// Package explore finds the faults of communicating state machines, whose FIFO queues may grow without bound.
//
// It knows the machines only by numbers, through a [System], which makes their states as they are asked for. A fault
// is a step that is marked as one, or a state in which a machine must not be left when all rest.
//
// # Method
//
// The question is undecidable, so [Decide] closes in on the answer from two sides, in turns that get longer.
//
//   - The true search has real queues. Each fault that it finds has a run. It puts off the states in which a queue
//     has many copies of one message, since most faults need few. If it ends, it has found them all.
//   - A coarse search has abstract queues (queue.go), of which there are finitely many. It has all the true runs and
//     more, so a fault that it does not find does not exist. If it finds one that the true search has not,
//     a more precise one follows it. Others forget the order of all queues, or of all but one machine's (unordered.go).
//
// Take a sender of any number of data and then of end, and a receiver that takes no data after end. The true queues
// are "data", "data data" and so on. The coarse search has "data, any number of data, data, end" for all the long
// ones. In none does data stand behind end, so there is no hole.
//
// Both take a reaction as one step, and use partial-order reduction (reduction.go). That skips runs, so two more kinds
// of pass go event by event: one for the shortest run to each fault, and, if the answer is unknown,
// one for the length of queue up to which nothing more is wrong.
//
// If neither side settles it, random walks look for deep faults (walk.go).
//
// A state of a search is a few bytes in one table. Nothing is allocated for it, nor for a step.
package explore
