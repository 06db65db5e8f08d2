package grammar

// The struct tags are participle's notation. A word in quotes is a keyword, @ captures a token in the field,
// and @@ captures the field's own production. The tags of a struct are read as one rule, so a bracket may open
// in one field and close in another. (?= x) and (?! x) look ahead for x and for its absence: no keyword is
// reserved, and it is these that tell a keyword from a name that is spelt the same.

// Statement is everything up to a semicolon. Exactly one of its pointers is set.
type Statement struct {
	// Prefix names instances in a basic chart, and labels a node in a high-level one.
	Prefix []Name

	Event       *Event
	Instance    *Instance
	End         *End
	Label       *Label
	Condition   *Condition
	Frame       *Frame
	Chart       *Chart
	Reference   *Reference
	Gate        *Gate
	Timing      *Timing
	Link        *Link
	Interface   *Interface
	Messages    *Messages
	Text        *Text
	Document    *Document
	Declaration *Declaration
	Node        *Node

	Comment Quoted
}

// Document opens an mscdocument.
type Document struct {
	Name       FileName `parser:"'mscdocument' @@"`
	Inherits   Name     `parser:"( 'inherits' @@ )?"`
	Related    Rest     `parser:"( 'related' 'to' @@ )?"`
	Referenced bool     `parser:"@'referenced'?"`
}

// Declaration is a clause of a document's head that only tools with a data language need.
//
//	language ASN.1;
//	reference A reference B;
//
// The lookahead leaves "data seq (L)" to Node: there the word is the name of a chart.
type Declaration struct {
	Rest    Rest      `parser:"(?! Word ('seq' | 'alt') '(' ) ( ( 'language' | 'data' | 'wildcards' | 'using' | 'timer' | 'variables' | 'parenthesis' | 'nestable' | 'nonnestable' | 'equalpar' | 'escape' ) @@?"`
	Exports []*Export `parser:"| @@+ )"`
}

// Export lists a chart in a document's head.
type Export struct {
	Name Name `parser:"'utilities' (?! 'reference' ) | 'utilities'? 'reference' ( ( 'virtual' | 'redefined' | 'finalized' ) (?= Word ) )? @@"`
}

// Messages declares messages and the types of their parameters.
type Messages struct {
	Names []Name    `parser:"'msg' @@ ( ',' @@ )*"`
	Types Bracketed `parser:"( ':' @@ )?"`
}

// Chart opens an msc. The list of charts that ends a document's head has no semicolon of its own.
type Chart struct {
	Exports    []*Export `parser:"@@* ( 'virtual' | 'redefined' | 'finalized' )?"`
	Refinement bool      `parser:"( 'msc' | @'submsc' )"`
	Name       Phrase    `parser:"@@"`
	Parameters Bracketed `parser:"@@?"`
	Offset     Rest      `parser:"( 'offset' @@ | 'related' 'to' @@ )?"`
}

// End closes something, or marks the end of a high-level chart.
type End struct {
	Keyword Keyword `parser:"@( 'endinstance' | 'endmsc' | 'endsubmsc' | 'endmscdocument' | 'final' | 'end' )"`
}

// Interface lists the instances of a chart or a document.
type Interface struct {
	Entries []*InterfaceEntry `parser:"'inst' @@ ( ',' @@ )*"`
}

// InterfaceEntry is one instance in an Interface.
type InterfaceEntry struct {
	Name       Phrase      `parser:"@@"`
	Kind       InstanceOf  `parser:"':'? @@?"`
	Decomposed *Decomposed `parser:"@@?"`
	Variables  Rest        `parser:"( 'variables' @@ )?"`
}

// Instance opens a lifeline. The old form has the name here, and the new one has it in the prefix.
//
//	instance a: process P;
//	a: instance process P decomposed as Inner;
type Instance struct {
	Keyword    Keyword     `parser:"@( 'instance' | 'instancehead' ) (?! 'seq' '(' )"`
	Name       Name        `parser:"( (?! 'decomposed' 'as' ) @@ )?"`
	Colon      bool        `parser:"@':'?"`
	Kind       InstanceOf  `parser:"@@?"`
	Decomposed *Decomposed `parser:"@@?"`
}

// Decomposed says that an instance has a refinement.
type Decomposed struct {
	As Name `parser:"'decomposed' ( 'as' @@ )?"`
}

// Text is a remark on the whole chart.
type Text struct {
	Text Quoted `parser:"'text' @@"`
}
