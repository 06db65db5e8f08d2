package planned

import "github.com/z120c/z120c/codegen/golang/internal/gocode"

// main writes a program that runs the protocol with the random stand-ins.
func (m *model) main() []byte {
	distributed := "nil"
	if m.Distributed {
		distributed = "z120Distributed"
	}
	w := new(gocode.Writer)
	w.Line("import \"os\"\n")
	w.Line("func main() {")
	w.Line("\tsimulation := &z120Simulation{Protocol: %sTables, StandIn: z120StandIn}", m.own)
	w.Line("\tos.Exit(z120Main(simulation, os.Args[1:], os.Stdout, os.Stderr, %s))", distributed)
	w.Line("}\n")

	w.Line("func z120StandIn(instance int, seed uint64) z120Behaviour {")
	w.Line("\tswitch instance {")
	for _, in := range m.instances {
		w.Line("\tcase %d:", in.number)
		w.Line("\t\treturn %s(%s(seed))", m.private("Behaviour", in), in.random)
	}
	w.Line("\t}")
	w.Line("\treturn z120Behaviour{}")
	w.Line("}")
	return w.Bytes()
}
