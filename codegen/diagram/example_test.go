package diagram_test

import (
	"context"
	"fmt"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
)

func Example() {
	file, _ := parser.Parse("m.mpr", []byte(msgtest.Chart("Ping", "p q ping")), parser.Options{})
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	text, _, _ := diagram.Written(spec, file.Charts[0], diagram.Options{}).Render(context.Background(), diagram.Mermaid)
	fmt.Printf("%s", text)
	// Output:
	// sequenceDiagram
	//   title msc Ping
	//   participant p0 as p
	//   participant p1 as q
	//   p0->>p1: ping
}
