package standalone_test

import (
	"os"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/standalone"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "p q ping"))
	p := realize.Tables(analysis.New(g, source.Limits{}))
	simulation := &machine.Simulation{Protocol: p, StandIn: func(_ int, seed uint64) machine.Behaviour { return machine.RandomBehaviour(p, seed) }}
	standalone.Main(simulation, []string{"-max-events", "1"}, os.Stdout, os.Stderr, nil)
	// Output:
	// {"run":0,"instance":"p","kind":"send","peer":"q","message":"ping"}
	// {"run":0,"kind":"cut"}
}
