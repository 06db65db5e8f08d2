package ast_test

import (
	"fmt"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/parser"
)

func Example() {
	const text = "MSC m; INSTANCE a; SET t(5); OUT go(1, {2, 3}) TO ENV; ENDINSTANCE; ENDMSC;"
	file, _ := parser.Parse("m.mpr", []byte(text), parser.Options{})
	ast.Walk(file.Charts[0].Body, func(item ast.Item) {
		if e, ok := item.(*ast.Event); ok {
			fmt.Printf("%s %s %q\n", e.Kind, e.Name, ast.SplitList(e.Arguments, ','))
		}
	})
	// Output:
	// starttimer t []
	// out go ["1" "{2, 3}"]
}
