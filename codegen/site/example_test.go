package site_test

import (
	"context"
	"fmt"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site"
)

func ExampleMarkdown() {
	document := "A chart:\n\n```z120\nmsc Idle; a: instance; endinstance; endmsc;\n```\n"
	rewritten, images, _, _ := site.Markdown(context.Background(), "guide.md", []byte(document), new(diagram.FileNames), source.Limits{})
	fmt.Printf("%s%s", rewritten, images[0].Data[:4])
	// Output:
	// A chart:
	//
	// ![Idle: a sequence chart of a](guide-Idle.svg)
	// <svg
}
