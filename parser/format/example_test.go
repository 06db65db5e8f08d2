package format_test

import (
	"fmt"

	"github.com/z120c/z120c/parser"
	"github.com/z120c/z120c/parser/format"
)

func Example() {
	const written = "MSC m;INSTANCE a;OUT Go TO ENV; /* why */ ENDINSTANCE;ENDMSC;"
	text, _ := format.Source("m.mpr", []byte(written), parser.Options{})
	fmt.Printf("%s", text)
	// Output:
	// msc m;
	//   instance a;
	//     out Go to env; /* why */
	//   endinstance;
	// endmsc;
}
