// Package report puts the answers of package analysis into a protocol
// designer's words: diagnostics, a summary, and the JSON of z120c check.
//
// [Check] does the whole job for one graph. It first makes sure that no chart is cyclic, since most questions mean
// nothing otherwise. It then reviews the choices for the realization that the options ask for, and goes through the
// properties. Some of those are decided by package analysis, and others by packages plain and timed.
// A graph with activities is no Message Sequence Graph, so only those of single charts and of machines apply to it.
//
// Each property is one value in the list in property.go, which says when it is checked, what it needs, and when its
// failure is an error. To add one, declare its value beside the function that checks it, and put it in that list.
package report
