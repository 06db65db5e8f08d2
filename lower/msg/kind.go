package msg

// The engine imports nothing, so go generate ./codegen/golang copies this file into it.

// A Kind is a kind of event. Its String is the name that traces use.
type Kind uint8

// The kinds of event. Those from Action on are local.
const (
	Send Kind = iota
	Receive
	Create // travels as a message, to the instance that it starts
	Created
	Action
	StartTimer
	StopTimer
	Timeout
	Output // to the environment
	Input
	Lost
	Found
	SelfSend
	SelfReceive
)

var kindNames = [...]string{
	"send", "receive", "create", "created", "action", "start-timer", "stop-timer", "timeout",
	"output", "input", "lost", "found", "self-send", "self-receive",
}

func (k Kind) String() string { return kindNames[k] }

// Sends reports whether the event sends to another instance.
func (k Kind) Sends() bool { return k == Send || k == Create }

// Receives reports whether the event receives from another instance.
func (k Kind) Receives() bool { return k == Receive || k == Created }

// Local reports whether the event involves no other instance.
func (k Kind) Local() bool { return k >= Action }

// Awaits reports whether the event is local, but comes when the world outside wills it.
func (k Kind) Awaits() bool { return k == Timeout || k == Input || k == Found }
