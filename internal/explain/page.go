package explain

import (
	_ "embed" // for the introduction
	"fmt"
	"strings"
)

//go:embed introduction.txt
var introduction string

// Page returns docs/diagnostics.md: tables of the codes, and then a section for each.
func Page() string {
	var tables, sections strings.Builder
	for _, group := range Groups() {
		fmt.Fprintf(&tables, "\n### %s\n\n| code | severity | meaning |\n|---|---|---|\n", group.Name)
		for _, e := range group.Explanations {
			fmt.Fprintf(&tables, "| `%s` | %s | %s [Example](#%s) |\n", e.Code, e.Severity, e.Summary, e.Code)
			sections.WriteString("\n" + e.section("###", ""))
		}
	}
	return introduction + "\n## The codes\n" + tables.String() + "\n## Explanations\n" + sections.String()
}
