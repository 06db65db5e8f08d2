package grammar

// Condition sets a state or guards what follows, in either kind of chart.
//
//	condition Idle shared all;
//	condition when (n > 0) connect L;
//	condition for 30%;
//
// A state may be called otherwise or when. The lookaheads take those for keywords only where the rest fits that.
type Condition struct {
	Otherwise   bool      `parser:"'condition' ( @'otherwise' (?= ';' | 'comment' | 'shared' | 'connect' | 'seq' )"`
	Probability Percent   `parser:"| 'for' @@"`
	Predicate   Bracketed `parser:"| 'when' @@"`
	Guard       []State   `parser:"| 'when' (?! 'shared' ( ';' | 'all' | Word ( ',' | ';' ) ) | 'connect' Word ( ',' | ';' | 'comment' String ) | 'seq' '(' ) @@ ( ',' @@ )*"`
	Setting     []State   `parser:"| @@ ( ',' @@ )* )"`
	Shared      *Shared   `parser:"@@?"`
	Tail        *Tail     `parser:"@@?"`
}

// Shared names the other instances that a symbol lies across.
type Shared struct {
	Names []Phrase `parser:"'shared' ( (?! 'connect' Word | 'seq' '(' ) @@ ( ',' @@ )* )?"`
}

// Frame opens an inline expression, separates its operands or closes it.
//
//	loop <1,inf> begin F shared b;
//	alt;
//	alt end;
type Frame struct {
	Operator Keyword `parser:"'external'? @( 'alt' | 'par' | 'seq' | 'opt' | 'exc' | 'loop' )"`
	Bounds   *Bounds `parser:"@@?"`
	Begin    bool    `parser:"( @'begin'"`
	Label    Name    `parser:"( (?! 'shared' ( ';' | Word ( ',' | ';' | 'comment' ) ) ) @@ )?"`
	Shared   *Shared `parser:"@@?"`
	End      bool    `parser:"| @'end'"`
	Tail     *Tail   `parser:"@@? )?"`
}

// Bounds limit the passes of a loop.
type Bounds struct {
	Lower Bound `parser:"'<' @@"`
	Upper Bound `parser:"( ',' @@ )? '>'"`
}

// Reference stands for other charts, in either kind of chart.
//
//	reference R: A seq B shared all;
type Reference struct {
	Label  Name    `parser:"'reference' ( (?= Word ':' ) @@ ':' )?"`
	Expr   *Expr   `parser:"@@"`
	Shared *Shared `parser:"@@?"`
	Tail   *Tail   `parser:"@@?"`
}

// Expr is a reference expression. Package parser applies the precedence: alt binds loosest, then par, then seq.
type Expr struct {
	First *Operand     `parser:"@@"`
	Rest  []*Operation `parser:"@@*"`
}

// Operation is a binary operator with its right operand.
type Operation struct {
	Operator Keyword  `parser:"@( 'alt' | 'par' | 'seq' )"`
	Operand  *Operand `parser:"@@"`
}

// Operand is a chart or a bracketed expression, after any unary operators.
//
//	loop <2> A(1) subst msg m by n
//	opt (A alt B)
type Operand struct {
	Prefixes      []*UnaryOperator `parser:"@@*"`
	Group         *Expr            `parser:"( '(' @@ ')'"`
	Inherited     bool             `parser:"| @'#'*"`
	Name          Phrase           `parser:"@@"`
	Arguments     Bracketed        `parser:"@@? )"`
	Substitutions []*Substitution  `parser:"( 'subst' @@ ( ',' @@ )* )?"`
}

// UnaryOperator is loop, opt or exc, unless what follows shows it to be the name of a chart.
type UnaryOperator struct {
	Operator Keyword `parser:"@( 'loop' | 'opt' | 'exc' )"`
	Bounds   *Bounds `parser:"@@? (?= '(' | '#' | Word | String ) (?! ( 'alt' | 'par' | 'seq' | 'connect' | 'shared' | 'subst' | 'time' ) ( Word | '(' | '[' ) | 'comment' String )"`
}

// Substitution renames a message, an instance, a timer, a chart or a condition.
type Substitution struct {
	Kind Keyword `parser:"( @( 'msg' | 'inst' | 'msc' | 'timer' | 'cond' | 'condition' ) (?= ( Word | String ) 'by' ) )?"`
	Old  Name    `parser:"@@"`
	New  Name    `parser:"'by' @@"`
}

// Node is a reference node in the first syntax of high-level charts.
//
//	L1: A seq (L2 alt L3);
//
// It has no keyword, so the lookahead wants a sign that it is one. Otherwise any misspelt statement would be a node.
type Node struct {
	Operand *Operand `parser:"( (?= '(' | Word ( 'seq' '(' | 'subst' | '(' | 'time' '[' | '[' ) | ( 'loop' | 'opt' | 'exc' ) ( '<' | Word 'seq' ) ) @@ )"`
	Tail    *Tail    `parser:"@@?"`
}

// Link is a statement that only joins the nodes of a high-level chart.
//
//	initial connect L1, L2;
//	expr L1 alt L2;
//	endexpr par expr L3;
//	L4: connect L5;
//
// The first starts a graph, and so does the second in the first syntax. The third begins another operand of
// a parallel frame in that syntax. The fourth is a junction; one without successors dangles.
type Link struct {
	Initial []Name  `parser:"'initial' 'connect' @@ ( ',' @@ )*"`
	EndExpr bool    `parser:"| @'endexpr' ( 'par' 'expr'"`
	Next    []Name  `parser:"@@ ( 'alt' @@ )*"`
	After   *Tail   `parser:"| @@ )?"`
	Expr    []Name  `parser:"| 'expr' @@ ( 'alt' @@ )*"`
	Arrows  *Arrows `parser:"| ( 'connect' (?= 'seq' '(' | ';' ) )? @@"`
	Dangles bool    `parser:"| @'connect' (?= ';' )"`
}

// Tail is what may follow a node: its time, then its successors.
type Tail struct {
	Timing   *Timing  `parser:"( ( @@"`
	Interval Interval `parser:"| (?= '[' ) @@ )?"`
	Arrows   *Arrows  `parser:"@@? )!"`
}

// Arrows are the successors of a node, in either syntax.
type Arrows struct {
	Targets []Name `parser:"'connect' @@ ( ',' @@ )* | 'seq' '(' @@ ( 'alt' @@ )* ')'"`
}
