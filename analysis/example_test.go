package analysis_test

import (
	"fmt"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(`msc Main; reference Hello seq (Left alt Right); endmsc;` +
		msgtest.Chart("Hello", "p q hello") + msgtest.Chart("Left", "p q left") + msgtest.Chart("Right", "q p right"))
	a := analysis.New(g, source.Limits{})
	for _, choice := range a.Choices() {
		fmt.Println(choice.Kind, g.InstanceNames(choice.Triggers), g.Describe(a.Event(choice.Resolvers[0])))
	}
	// Output: controllable [p q] p sends hello to q
}

func ExampleChoice_Witness() {
	g, _ := msgtest.Compile(`msc Main; reference Left alt Right; endmsc;` +
		msgtest.Chart("Left", "p q left") + msgtest.Chart("Right", "q p right"))
	for _, choice := range analysis.New(g, source.Limits{}).Choices() {
		fmt.Println(choice.Kind, g.NodeNames(choice.Witness()))
	}
	// Output: uncontrollable [start alt1]
}
