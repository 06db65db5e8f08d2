package analysis

// A Cutoff says how far a search came that gave no answer, and why it stopped.
type Cutoff struct {
	// Count is how many things it went through, and Counted names them, in the plural.
	Count   int
	Counted string
	// Cause is empty if the search used up the work that Limits.States allows. A large state
	// counts as several, so Count can be far below the limit.
	Cause string
	// Inherent says that no higher limit would help.
	Inherent bool
}
