// Package analysis answers questions about a Message Sequence Graph: who can start after each choice, whether the
// choice can be controlled, who decides it, and which properties the graph has. docs/analyses.md gives the
// definitions, and package report puts the answers into words.
//
// # Choices
//
// Take a graph in which p sends hello to q, and then either p sends left to q, or q sends right to p.
//
//	start → Hello → choice → Left  → end
//	                       → Right → end
//
// Both p and q can start after the choice, so both are its triggers. If each picked a branch for itself, they could
// disagree. But p can pick one before it sends hello, and the message can carry the decision to q. A send that every
// trigger hears of, directly or through others, is a resolving event. The choice is controllable, since every path to
// it has one. Without Hello it is uncontrollable, and the path from the start to the choice is the witness.
//
// Triggers are found by a backward data-flow analysis. Each chart is then summarized by who hears of each of its
// events. From the summaries, a backward search from each choice looks for a path with no resolving event. A second
// such search finds the instances that make each decision.
//
// # Properties
//
// [Analysis.Check] decides one property, and gives counterexamples if it fails. A search that can take exponential
// time has a budget, which source.Limits sets. If the budget runs out, or the context of the limits ends, the answer is
// unknown and a [Cutoff] says how far the search came. No answer is guessed.
//
// Nodes, instances and events are named by their indexes in the graph. Most of the code relies on a chart's events
// being sorted so that causes come first, which those of a cyclic chart cannot be. For a graph with such a chart, only
// Acyclic, DeadlockFree, LivelockFree and Bounded mean anything.
package analysis
