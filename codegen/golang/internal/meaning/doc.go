// Package meaning finds the generated names that survive an edit of the charts,
// but stand for something else after it.
//
// Most generated names say what they stand for. The others are positional: they
// give a place in the text. If a chart has
//
//	opt begin; ... out voucher ... opt end;
//	opt begin; ... out invoice ... opt end;
//
// then Opt1Choice decides on the voucher. When the two frames change places, the
// user's handler still compiles, but it decides on the invoice. [Changes] reports
// that, and stays silent if an action is only added to one of the frames.
//
// Both versions of the package are read with go/parser, by the same code. So a
// folder needs no record besides its Go files, and that of any release can be
// compared. There are three steps:
//
//   - read.go takes the graph, and the names of its choices and branches, from the syntax trees.
//   - branch.go works out the meaning of each name: the events that happen there and nowhere else.
//   - compare.go decides whether a meaning was edited, or was replaced by another.
//
// Plain machines are simpler. The constant of each state has its meaning in a comment.
package meaning
