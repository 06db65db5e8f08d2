package ast_test

import (
	"fmt"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/parser"
)

func Example() {
	file, _ := parser.Parse("m.mpr", []byte("MSC m; INSTANCE a; SET t(5); OUT go(1, {2, 3}) TO ENV; ENDINSTANCE; ENDMSC;"), parser.Options{})
	ast.Walk(file.Charts[0].Body, func(item ast.Item) {
		if e, ok := item.(*ast.Event); ok {
			fmt.Printf("%s %s %q\n", e.Kind, e.Name, ast.SplitList(e.Arguments, ','))
		}
	})
	// Output:
	// starttimer t []
	// out go ["1" "{2, 3}"]
}
