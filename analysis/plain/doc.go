// Package plain makes each instance's own view of a graph into a deterministic, minimal state machine
// that sends the charts' messages and nothing else. It also tells whether such machines are exact, so that
// together they do just what the graph says, and whether they have holes or stalls.
//
// It serves the compiler's own packages, and may change in any release.
//
// # Making a machine
//
// Take a graph with three branches. In each, a client first sends ask to a server.
//
//	branch 1:  client → server ask,  server → client yes
//	branch 2:  client → server ask,  server → client no
//	branch 3:  client → server ask,  server → logger log,  server → client no
//
// [Build] makes the client's machine in four steps.
//
//  1. Projection (project.go, place.go) keeps the client's events alone, each as a [Letter]. The result is
//     a nondeterministic automaton. Its states are places: a node of the graph, and the client's events
//     that are done in it. The graph's edges become silent arcs. Here, three arcs send ask.
//  2. The subset construction (automaton.go) joins the places in which the client can be after the same
//     letters. After ask it is in all three branches at once, and after no at the end of 2 and of 3.
//  3. Minimization (minimize.go) joins the sets from which the same can follow. Nothing follows yes, and
//     nothing follows no, so the two become one state.
//  4. The states are numbered (states.go) and named (name.go). The order depends on their letters alone,
//     so moving text about in a file changes nothing.
//
// The result is:
//
//	Start
//	  sends ask to server -> AfterAsk
//	AfterAsk
//	  receives no from server -> Done
//	  receives yes from server -> Done
//	Done (final)
//
// # Activities
//
// Each operand of a par with activities goes through those steps by itself (activity.go). The machine's own states
// come from an outline of the graph, in which the par is one state (outline.go). An interrupt leaves that state,
// and has the messages of the activities discarded (interrupt.go). What a machine does with all that is said once,
// in position.go. What those rules cannot say is refused (refusal.go).
//
// # Holes and stalls
//
// [Checker.Safety] needs no graph. It numbers the positions of the machines as
// they are reached (numbered.go, step.go), and leaves the search to package explore.
//
// # Data
//
// Where the graph has Data, a transition has Code, and a position has a memory. Events with different code are
// different letters to the subset construction. effect.go says what a transition does with the memory.
// The searches track only the values that matter, and domain.go says which they try for those that come from outside.
//
// # Exactness
//
// The machines run side by side, with a FIFO queue from each to each (system.go). Each knows only its own
// events, so they can disagree about a choice. A [Flaw] is one of the three ways in which that shows: they
// do what no path of the graph has, they come to rest in the middle of a run, or they cannot do some run.
//
// The question is undecidable. A [Checker] (exact.go) has three ways to an answer.
//
//   - A single path without coregions or losses is exact if no message overtakes another.
//   - If one sender makes each choice, three conditions on the graph decide it without queues (sender.go).
//   - Otherwise it searches the states of the machines and queues (search.go). A first pass uses
//     partial-order reduction (reduction.go). If that finds a fault, the run is shrunk (shrink.go), and a
//     second pass without reduction looks for a shorter one. If the budget ends first, the answer is unknown.
//
// A run that the machines cannot do is found by the check of fifo, not by the search (overtaking.go).
// What a reader needs to understand a counterexample is in explain.go.
//
// # Parameters
//
// Without Data a letter has no parameters, so neither the machines nor exactness tell status(OK) from status(ERROR).
// [Merges] (merge.go) finds the places where that loses something.
package plain
