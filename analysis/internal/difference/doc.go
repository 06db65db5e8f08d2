// Package difference solves systems of difference constraints: lower bounds on the difference of two times.
// Such a system is also called a simple temporal network. Unions of intervals, minima and maxima add disjunctions.
//
// # Without disjunctions
//
// Each variable is a vertex, and each [Bound] an edge that weighs the least time from its start to its end. An upper
// bound is a negative lower bound in the other direction. There is a solution unless some cycle has a positive weight.
// (Textbooks use upper bounds, and so look for a negative cycle.) For example:
//
//	b - a in [2,3]    a → b weighs 2    b → a weighs -3
//	c - b in [2,3]    b → c weighs 2    c → b weighs -3
//	c - a in [0,3]    a → c weighs 0    c → a weighs -3
//
// The cycle a → b → c → a weighs 2 + 2 - 3 = 1, so these contradict each other. With [0,5] in the last line they
// do not, and [System.Project] finds that c - a is in [4,5].
//
// The solver is an incremental Bellman-Ford. A [System] always holds a solution of the bounds that it has added.
// A new bound raises the times that it must. If that comes round to the bound's own start, the cycle is positive.
//
// # With disjunctions
//
// A disjunction is split into its cases only when the present solution breaks it. The search is depth-first with
// conflict-directed backjumping: if a split had no part in a contradiction, its other cases are not tried.
//
// # Zones
//
// A [Zone] is a difference bound matrix. It sums up what a system allows of a few variables, so that the caller can
// forget the others. A system with disjunctions needs a union of zones.
package difference
