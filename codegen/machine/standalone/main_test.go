package standalone

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func standIn(failure error) machine.Behaviour {
	return machine.Behaviour{Perform: func(context.Context, int, *machine.Packet) (any, error) { return nil, failure }}
}

func TestExitStatus(t *testing.T) {
	const alone = "msc M; p: instance; action 'one'; action 'two'; endinstance; endmsc;"
	const overTCP = "-instance p -peers p=127.0.0.1:0"
	ping := msgtest.Chart("Ping", "p q ping")
	tests := []struct {
		text, arguments string
		failure         error
		status          int
		output          string
	}{
		{ping, "-runs 2", nil, 0, `{"run":1,"kind":"end"}`},
		{ping, "", io.EOF, 1, "EOF"},
		{ping, "-h", nil, 0, "-max-events"},
		{ping, "-what", nil, 2, "not defined"},
		{ping, "extra", nil, 2, `unexpected argument "extra"`},
		{ping, "-peers p=127.0.0.1:0", nil, 2, `-instance must be one of ["p" "q"]`},
		{ping, "-instance p", nil, 2, "-peers must give the address of p"},
		{ping, overTCP, nil, 2, "-peers must give the address of q"},
		{alone, overTCP + " -max-events 0", nil, 0, `"end"`},
		{alone, overTCP + " -max-events 1", nil, 0, `"cut"`},
		{alone, overTCP + " -max-events 2", nil, 0, `"end"`},
		{alone, overTCP, errors.New("broken"), 1, "instance p: broken"},
	}
	for _, test := range tests {
		simulation := &machine.Simulation{
			Protocol: trial.New(t, test.text).Protocol,
			StandIn:  func(int, uint64) machine.Behaviour { return standIn(test.failure) },
		}
		var output strings.Builder
		status := Main(simulation, strings.Fields(test.arguments), &output, &output, Distributed)
		if status != test.status || !strings.Contains(output.String(), test.output) {
			t.Errorf("%q: status %d after\n%s", test.arguments, status, &output)
		}
	}
}
