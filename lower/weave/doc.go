// Package weave resolves the names inside one basic chart, so that lowering, drawing and editing agree on what it says.
// To weave a chart is to make one structure of its separate lifelines.
//
// A chart that is written by instance repeats each frame, reference and shared condition on every lifeline:
//
//	instance a; opt begin x shared b; out m to b; opt end; endinstance;
//	instance b; opt begin x shared a; in m from a; opt end; endinstance;
//
// Woven, this is a [Block] with one [Item], the frame x, which covers both lifelines. Its operand is a Block with two
// Items, which have the same link. A link is the number of a message, and a lane is the index of an instance.
//
// [Weave] takes these steps:
//
//   - merge.go makes one symbol of its repetitions.
//   - place.go puts the items in an order that suits every lifeline.
//   - address.go finds what each message is addressed to: an instance, a gate or the environment.
//   - pair.go pairs the ends of the messages between instances, from the innermost frames outward.
//   - unpaired.go finds another meaning for an end that is left, or reports it.
//   - order.go resolves the labels in orderings and time constraints.
//   - state.go notes the conditions next to each event.
//
// A chart with faults is still woven, with the faults marked.
//
// It serves the compiler's own packages, and may change in any release.
package weave
