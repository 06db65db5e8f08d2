// Package names says what the names in a specification stand for: charts, documents, labels and substitutions.
//
// An [Index] holds all the files. It finds the chart that a reference means, and weaves each basic chart once, when
// it is first asked for. A [Renaming] is the effect of one reference on the names inside its chart. After
//
//	reference Greet subst msg hello by hi;
//
// its Apply turns the message hello into hi, and leaves a timer called hello alone.
//
// A name that matches nothing as it is spelt may match in another case, with a warning.
package names
