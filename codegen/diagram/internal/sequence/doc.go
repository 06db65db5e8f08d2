// Package sequence lays out a basic chart in Z.120's notation.
//
// The text of a chart gives only the order on each lifeline. The layout has four steps:
//
//   - Scheduling (row.go, schedule.go) makes one sequence of rows. It puts both ends of
//     a message in one row wherever it can, so that the arrow is level.
//   - Measuring (measure.go) widens each gap between lifelines for what must go into it.
//   - Drawing (draw.go) puts each row as high as the lifelines that it spans are free.
//     So nothing can overlap, and unrelated things sit side by side.
//   - Last come the arrows (arrow.go), once both their ends have a place.
//
// For example, in
//
//	p: out a to q; out b to q; in c from q;
//	q: in a from p; out c to p; in b from p;
//
// the message a is level, and takes one row. Then b and c each wait for a receive that
// stands behind the other's send. So they cross: both are sent at one height, and their
// receives get rows of their own. That makes five rows.
//
// Mermaid does its own layout, and needs only the rows (mermaid.go).
//
// A lane is the column of one instance, with its lifeline in the middle. A loose end is
// that of a message without another event: at the environment, at a gate, lost or found.
package sequence
