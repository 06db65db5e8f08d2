package weave_test

import (
	"fmt"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

func Example() {
	file, _ := parser.Parse("m.mpr", []byte(`msc m;
		instance a; opt begin x shared b; out m to b; opt end; endinstance;
		instance b; opt begin x shared a; in m from a; opt end; endinstance; endmsc;`), parser.Options{})
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	symbols := spec.Weave(file.Charts[0]).Block.Items
	ends := symbols[0].Operands[0].Items
	fmt.Println(len(symbols), symbols[0].Covers, ends[0].Link == ends[1].Link)
	// Output: 1 [0 1] true
}
