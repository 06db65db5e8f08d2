package grammar

// Event is a statement on one lifeline. MSC-96 puts its label first.
//
//	e1 out m to b before e2;
type Event struct {
	Label   EventName `parser:"@@?"`
	Message *Message  `parser:"( @@"`
	Timer   *Timer    `parser:"| @@"`
	Action  *Action   `parser:"| @@"`
	Create  *Create   `parser:"| @@"`
	Marker  Keyword   `parser:"| @( 'stop' | 'concurrent' | 'endconcurrent' | 'method' | 'endmethod' | 'suspension' | 'endsuspension' ) )"`
	Orders  []*Order  `parser:"@@*"`
}

// Label names the next event.
type Label struct {
	Name Name `parser:"'label' @@"`
}

// Message is one end of a message or of a method call. ObjectGEODE leaves out any part of the address.
// TASTE also reads a gate in front of the address, and an address without its "to" or "from".
//
//	out m,1(x, y) to b via g;
//	out m to;
//	out m via g to env;
//	out m b;
//
// In "out m to via g" the address is left out, and in "out m to via" it is an instance called via.
type Message struct {
	Output    Keyword      `parser:"( @( 'out' | 'call' | 'replyout' )"`
	Input     Keyword      `parser:"| @( 'in' | 'receive' | 'replyin' ) )"`
	Name      Subject      `parser:"( @@"`
	Tag       Name         `parser:"( ',' @@ )? | ',' @@ )"`
	Arguments Bracketed    `parser:"@@?"`
	EarlyGate Name         `parser:"( 'via' @@ (?= 'to' | 'from' ) )?"`
	Direction Keyword      `parser:"( @( 'to' | 'from' )"`
	Address   *Address     `parser:"( (?! ( 'via' | 'before' | 'after' ) Word ( ';' | ',' | 'comment' String ) ) @@ )?"`
	Bare      *BareAddress `parser:"| @@ )?"`
	Gate      Name         `parser:"( 'via' @@ )?"`
}

// Address is where a message goes to or comes from. The words env, lost and
// found on their own are parsed as names, since an instance may be called so.
//
//	b
//	lost b
//	reference R
type Address struct {
	Kind Keyword `parser:"( @( 'lost' | 'found' | 'reference' | 'inline' ) (?! ( 'via' | 'before' | 'after' | 'external' ) Word | 'comment' String ) (?= Word | String ) )?"`
	Name Phrase  `parser:"@@"`
}

// BareAddress is an address of one word that lacks its "to" or "from".
type BareAddress struct {
	Name Name
}

// Order puts an event before or after others.
type Order struct {
	Keyword Keyword        `parser:"@( 'before' | 'after' )"`
	Targets []*OrderTarget `parser:"@@ ( ',' @@ )*"`
}

// OrderTarget is a labelled event, or a gate through which an order passes.
type OrderTarget struct {
	Name Name `parser:"( ( 'reference' | 'inline' ) (?= Word 'via' ) )? @@"`
	Gate Name `parser:"( 'via' @@ )?"`
}

// Timer starts, stops or awaits a timer, in the old words or the new.
//
//	starttimer t,1 [5](x);
//	set t(5);
type Timer struct {
	Keyword   Keyword   `parser:"@( 'starttimer' | 'stoptimer' | 'timeout' | 'set' | 'reset' )"`
	Name      Phrase    `parser:"@@"`
	Tag       Name      `parser:"( ',' @@ )?"`
	Duration  Interval  `parser:"@@?"`
	Arguments Bracketed `parser:"@@?"`
}

// Action is informal text in quotes, or statements of the data language.
//
//	action 'count the votes';
//	action n := n + 1;
//
// A string before := or = is a variable in quotes, and so begins the second form.
type Action struct {
	Quoted Quoted   `parser:"'action' ( @@ (?! ':' | '=' )"`
	Bare   BareText `parser:"| @@ )"`
}

// Create starts another instance.
type Create struct {
	Name      Phrase    `parser:"'create' @@"`
	Arguments Bracketed `parser:"@@?"`
}

// Gate is a point on the edge of a chart, a frame or a reference.
//
//	gate g out m to a external in m from env;
//	gate out m to a;
//
// The name is optional, and may be a keyword. The first alternative takes it if a whole message follows,
// as in "gate out in m from a". The second takes any word that cannot begin what comes after the name.
type Gate struct {
	Name     Name     `parser:"'gate' ( (?= Word ( 'out' | 'in' | 'call' | 'receive' | 'replyout' | 'replyin' ) (?! 'to' | 'from' | '(' ) ) (?! 'create' ) @@ | (?! 'out' | 'in' | 'call' | 'receive' | 'replyout' | 'replyin' | 'create' | 'before' | 'after' ) @@ )?"`
	Message  *Message `parser:"( @@"`
	External *Message `parser:"( 'external' @@ )?"`
	Other    Rest     `parser:"| ( 'create' | 'before' | 'after' ) @@ )?"`
	Orders   []*Order `parser:"@@*"`
}

// Timing is a time constraint on the statement before it.
type Timing struct {
	Keyword     Keyword       `parser:"@( 'time' | 'top' | 'bottom' )"`
	Constraints []*Constraint `parser:"@@ ( ',' @@ )*"`
}

// Constraint is an interval, to another event or from the start of the run.
//
//	e2 [1,5)
//	top bottom F [3]
//	@[10]
type Constraint struct {
	Edge     Keyword   `parser:"( @( 'top' | 'bottom' ) (?= Word )"`
	Other    Keyword   `parser:"( @( 'top' | 'bottom' ) (?= Word ) )? )? ( ( 'reference' | 'inline' ) (?= Word ) (?! 'origin' ) )?"`
	Target   Name      `parser:"( (?! 'int_boundary' Word ) @@ )?"`
	Boundary Name      `parser:"'origin'? ( 'int_boundary' @@ )?"`
	Value    TimeValue `parser:"@@"`
}
