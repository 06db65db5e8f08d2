package realize_test

import (
	"fmt"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "p q ping"))
	p := realize.Tables(analysis.New(g, source.Limits{}))
	for instance, name := range p.Instances {
		fmt.Println(name, len(machine.NewMachine(p, instance, machine.Window).Steps(nil)))
	}
	// Output:
	// p 1
	// q 0
}
