package source_test

import (
	"fmt"

	"github.com/z120c/z120c/ast/source"
)

func Example() {
	file := &source.File{Name: "m.mpr", Text: "msc m;\n客户: out m to sever;\n"}
	var diagnostics source.Diagnostics
	diagnostics.Warnf(file.Span(24, 29), source.UndeclaredPeer, "no instance is called %s", source.Quote("sever")).
		Suggest("sever", []string{"client", "server"})
	fmt.Print(diagnostics[0].Render(false))
	// Output:
	// m.mpr:2:14: warning: no instance is called `sever` [undeclared-peer]
	//      2 | 客户: out m to sever;
	//        |                ^^^^^
	//   hint: did you mean `server`?
}
