// Package parser turns the bytes of a Z.120 file into a syntax tree.
//
// It decodes the file, has package grammar parse it one statement at a time, and matches each opening
// statement with its end. After an error it goes on with the next statement, so that one run reports them all.
//
// # Building the tree
//
// Statements come in a flat row, and a builder for the open chart gives them their place. Take this text:
//
//	msc M;
//	  condition Idle shared all;
//	  a: instance;
//	  a: opt begin;
//	    out hello to env;
//	  opt end;
//	  endinstance;
//	endmsc;
//
// The first statement opens a chartBuilder. No keyword says whether a chart is basic or high-level, and a
// condition fits both, so the second statement waits. The third can stand only in a basic chart: a basicBuilder
// takes over, and is given the condition first. The prefix "a:" holds until the next prefix, so the message
// belongs to a. It is added to the frame that is open. The chart's Body is then the condition and the frame.
//
// # Three kinds of complaint
//
// An error of syntax or nesting marks its chart as Damaged, since some of the text may be missing from the tree.
// A fault, such as an event after the end of its instance, leaves the chart whole. It is kept in the chart's
// Faults, so that the chart can still be listed, formatted and drawn. A warning is for text that parses, but
// is probably not read as it was meant: see runon.go and swallow.go.
//
// # Speed
//
// A long text is cut into segments, which are parsed speculatively on other processors (segment.go). For many
// short texts, the buffers pass from one parser to the next (workspace.go). Neither changes any result.
package parser
