// Package term is the first pass of lowering. It turns the charts that an entry uses into terms: a tree with
// one form for each construct, whether that is written in a basic chart, a high-level chart or a document.
//
// It follows references, reads the bounds of loops and the time constraints, and puts the contents of each basic chart
// in one order. What it returns has no names left to look up. It is about as large as the text, for a chart is one
// term however often it is used. Only substitutions of charts or data, which can change its structure, make a copy.
//
// For example, the chart
//
//	msc M; a: instance; action 'x'; loop <2> begin; reference R; loop end; endinstance; endmsc;
//
// becomes
//
//	Chart M: Sequence
//		Events: x
//		Symbol: Operation loop, from 2 to 2 passes: Sequence
//			Symbol R: Use: Chart R
//
// Package flow makes the two copies of R. This package only counts them, so that a
// text which would unfold to too many nodes is refused before the memory is spent.
package term
