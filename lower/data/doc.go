// Package data checks and evaluates the variables and expressions of a document that says `language go;`.
//
// It serves the compiler's own packages, and may change in any release.
//
// Expressions are parsed by go/parser and checked by go/types, so they mean in a chart what they mean in generated
// code. What passes is kept as an [Expr], a small tree that knows nothing but the forms which this package evaluates.
// Generated code is printed from that tree, and never from the chart's text.
//
// For the declarations and the event
//
//	inst a variables n: uint8;
//	msg data: (number: uint8, text: string);
//	a: out data(n + 1, _) to b;
//
// [NewChecker] makes a [Program] with the variable n and the message data. [Checker.Send] returns a [Code] whose first
// argument is the tree of n + 1, and whose second is left to the handler. In a [Memory] where n is 255,
// the first evaluates to 0.
//
// # Unknown values
//
// A search that cannot try every value, or a trace that does not give one, can leave it unknown. Arithmetic on an
// unknown value gives an unknown one. A comparison is an [Undecided] error, which names it as an [Atom]. The caller
// then tries again twice, assuming that the atom is true and that it is false. An assumption holds until one of its
// variables changes, so that `when (k == n)` and a later `assert(k == n)` agree. This is predicate abstraction.
//
// [Influence] says which values a search need not track at all, and which few can stand for all of a type.
package data
