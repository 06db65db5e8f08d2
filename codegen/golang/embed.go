package golang

import _ "embed"

//go:generate go test -run Current -update

var (
	//go:embed runtime/runtime.go.txt
	engineText string
	//go:embed runtime/tcp.go.txt
	tcpText string
	//go:embed runtime/nats.go.txt
	natsText string
	//go:embed runtime/simulator.go.txt
	simulatorText string
	//go:embed runtime/distributed.go.txt
	distributedText string
	//go:embed runtime/builtin.go.txt
	builtinText string
)

// runtime holds the shared parts of machines with plans, by name. They are
// bundled ahead of time from codegen/machine, and a test keeps them current.
var runtime = map[string]string{
	"runtime":     engineText,
	"tcp":         tcpText,
	"nats":        natsText,
	"simulator":   simulatorText,
	"distributed": distributedText,
	"builtin":     builtinText,
}
