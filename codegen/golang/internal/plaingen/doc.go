// Package plaingen generates plain machines. For each instance it writes:
//
//	state.go    the type of its states, whose Next method is the machine of package plain
//	handler.go  the interface that the user implements, and types to embed in that
//	stepper.go  the stepper, which is the instance's control flow: it calls the handler and makes the moves
//	actor.go    the stepper of an instance with activities, which leaves their turns to the runtime
//	compute.go  the chart's expressions, for an instance with data, whose stepper is written by actor.go too
//	table.go    what the runtime needs to know of it
//	run.go      the functions that run a stepper: alone on ports, with the others, or in a table of sessions
//
// data.go adds a protocol's data to the model, and declare.go writes its constants, types and variables.
//
// All else is the runtime, a copy of package driver, whose comment explains the layers.
//
// A package that was written against the code of an earlier release must still build. So the names that came later
// give way: if the user or the chart has one already, the generated one gets the prefix Z120.
package plaingen
