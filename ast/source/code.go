package source

// A Code names a kind of diagnostic. Codes never change; docs/diagnostics.md explains each.
type Code string

// Faults in the text.
const (
	NotZ120     Code = "not-z120"
	BadEncoding Code = "bad-encoding"
	Syntax      Code = "syntax"
	Unclosed    Code = "unclosed"
	Misplaced   Code = "misplaced"
	MissingEnd  Code = "missing-end"
	Nameless    Code = "nameless"
	RunOn       Code = "run-on"
	Nonstandard Code = "nonstandard"
	NoCharts    Code = "no-charts"
	LimitPassed Code = "limit"
)

// Faults in what the text means.
const (
	DuplicateName      Code = "duplicate-name"
	UndefinedChart     Code = "undefined-chart"
	UndefinedNode      Code = "undefined-node"
	UndefinedLabel     Code = "undefined-label"
	UndeclaredPeer     Code = "undeclared-peer"
	InstanceList       Code = "instance-list"
	CaseMismatch       Code = "case-mismatch"
	UnpairedSend       Code = "unpaired-send"
	UnpairedReceive    Code = "unpaired-receive"
	SelfAsEnvironment  Code = "self-as-env"
	FrameMismatch      Code = "frame-mismatch"
	NotShared          Code = "not-shared"
	BadArguments       Code = "bad-arguments"
	LoopBounds         Code = "loop-bounds"
	Recursion          Code = "recursion"
	NotMSG             Code = "not-msg"
	UnreachableNode    Code = "unreachable-node"
	UnenforcedGuard    Code = "unenforced-guard"
	BlockedGuard       Code = "blocked-guard"
	DocumentOperator   Code = "document-operator"
	UnusedMessage      Code = "unused-message"
	UnusedSubstitution Code = "unused-substitution"
	UnstartedTimer     Code = "unstarted-timer"
	AfterStop          Code = "after-stop"
	TimeConstraint     Code = "time-constraint"
	BadData            Code = "bad-data"
	BadActivity        Code = "bad-activity"
)

// Verdicts of the analyses, and of the back ends.
const (
	CyclicChart          Code = "cyclic-chart"
	UncontrollableChoice Code = "uncontrollable-choice"
	BlindDecision        Code = "blind-decision"
	MergedMessages       Code = "merged-messages"
	UnenforcedOrder      Code = "unenforced-order"
	Overtaking           Code = "overtaking"
	DeadEnd              Code = "dead-end"
	EndlessCycle         Code = "endless-cycle"
	Unbounded            Code = "unbounded"
	Race                 Code = "race"
	ImpliedScenario      Code = "implied-scenario"
	Hole                 Code = "hole"
	Stall                Code = "stall"
	FailedAssertion      Code = "failed-assertion"
	NotApplicable        Code = "not-applicable"
	TimeContradiction    Code = "time-contradiction"
	NotEvaluated         Code = "not-evaluated"
	OpenConstraint       Code = "open-constraint"
	MissedTime           Code = "missed-time"
	Undecided            Code = "undecided"
	BadTrace             Code = "bad-trace"
	Nonconforming        Code = "nonconforming"
	MermaidLoss          Code = "mermaid-loss"
)

// Faults outside the specification.
const (
	Usage          Code = "usage"
	InputOutput    Code = "io"
	NotDrawn       Code = "not-drawn"
	BadFence       Code = "bad-fence"
	Shrunk         Code = "shrunk"
	Stale          Code = "stale"
	Replaced       Code = "replaced"
	UnknownType    Code = "unknown-type"
	ChangedMeaning Code = "changed-meaning"
	NameClash      Code = "name-clash"
)

// Codes returns every code.
func Codes() []Code {
	return []Code{
		NotZ120, BadEncoding, Syntax, Unclosed, Misplaced, MissingEnd, Nameless, RunOn, Nonstandard,
		NoCharts, LimitPassed,
		DuplicateName, UndefinedChart, UndefinedNode, UndefinedLabel, UndeclaredPeer, InstanceList,
		CaseMismatch, UnpairedSend, UnpairedReceive, SelfAsEnvironment, FrameMismatch, NotShared,
		BadArguments, LoopBounds, Recursion, NotMSG, UnreachableNode, UnenforcedGuard, BlockedGuard,
		DocumentOperator, UnusedMessage, UnusedSubstitution, UnstartedTimer, AfterStop, TimeConstraint,
		CyclicChart, UncontrollableChoice, BlindDecision, MergedMessages, UnenforcedOrder, Overtaking, DeadEnd,
		EndlessCycle, Unbounded, Race, ImpliedScenario, TimeContradiction, NotEvaluated, OpenConstraint, MissedTime,
		BadActivity, Hole, Stall, NotApplicable, BadData, FailedAssertion,
		Undecided, BadTrace, Nonconforming, MermaidLoss,
		Usage, InputOutput, NotDrawn, BadFence, Shrunk, Stale, Replaced, UnknownType, ChangedMeaning, NameClash,
	}
}
