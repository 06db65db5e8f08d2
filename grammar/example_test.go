package grammar_test

import (
	"fmt"

	"github.com/z120c/z120c/grammar"
)

func Example() {
	const text = "a: out in(1; 2) to b;"
	scanner := grammar.NewScanner(text, 10)
	scanner.Scan()
	statement, _ := grammar.NewParser(text).Parse(scanner.Tokens)
	message := statement.Event.Message
	fmt.Println(message.Output, message.Name.In(text), message.Arguments.In(text))
	// Output: out in (1; 2)
}
