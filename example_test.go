package z120c_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"testing/fstest"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/golang"
)

// This checks a file, and generates its Go.
func Example() {
	ctx := context.Background()
	spec, _, err := z120c.Load(ctx, z120c.Options{}, "examples/login/login.mpr")
	if err != nil {
		log.Fatal(err)
	}
	reports, _, err := spec.Check(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(reports[0].Class)

	files, _, err := spec.Generate(ctx, golang.Options{Package: "login"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(files[0].Name)
	// Output:
	// local-choice
	// protocol.z120.go
}

func ExampleLoadFS() {
	charts := fstest.MapFS{"charts/ping.mpr": {Data: []byte(`msc Ping;
  client: instance; out ping to server; endinstance;
  server: instance; endinstance;
endmsc;`)}}
	ctx := context.Background()
	spec, _, err := z120c.LoadFS(ctx, charts, z120c.Options{}, "charts")
	if err != nil {
		log.Fatal(err)
	}
	_, diagnostics, err := spec.Check(ctx)
	if errors.Is(err, z120c.ErrFault) {
		for _, d := range diagnostics {
			fmt.Println(d.Span.Position(), d.Code)
		}
	}
	// Output: charts/ping.mpr:2:21 unpaired-send
}

func ExampleSpec_Check() {
	ctx := context.Background()
	spec, _, err := z120c.Load(ctx, z120c.Options{Plain: true}, "examples/call/forgotten.mpr")
	if err != nil {
		log.Fatal(err)
	}
	reports, _, err := spec.Check(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("exact", reports[0].Verdicts[analysis.Exact].Status)
	// Output: exact fails
}

func ExampleSpec_Draw() {
	ctx := context.Background()
	spec, _, err := z120c.Load(ctx, z120c.Options{}, "examples/login/login.mpr")
	if err != nil {
		log.Fatal(err)
	}
	pictures, _, err := spec.Draw(ctx, z120c.Drawing{})
	if err != nil {
		log.Fatal(err)
	}
	for _, picture := range pictures {
		svg, _, err := picture.Render(ctx, diagram.SVG)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.4s\n", picture.Name, svg)
	}
	// Output: Login: <svg
}
