// Package explain holds the explanation of each diagnostic code. The command `z120c explain`,
// docs/diagnostics.md, the editor's links and the rules of a SARIF log are all made from it.
//
// Each code has a file codes/CODE.txtar, which is read only when it is asked for:
//
//	summary: One sentence, for a list of the codes.
//	severity: error, warning, or error or warning
//	group: The heading under which it is listed
//	manual: a page of docs/ that says more, if any
//
//	What the diagnostic means, in Markdown without links.
//	-- chart.mpr --
//	A file of the example. There may be any number.
//	-- commands --
//	Shell commands, of which the last gives the diagnostic.
//	-- mended --
//	The way out.
//	-- chart.mpr --
//	The files that change. The commands follow, if they change too.
//
// A test of the command runs every example. With -update it also rewrites docs/diagnostics.md.
package explain

import (
	"embed"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

//go:embed codes/*.txtar
var texts embed.FS

// An Explanation tells what a code means, and how to mend its cause.
type Explanation struct {
	Code     source.Code
	Summary  string
	Severity string
	Group    string
	Manual   string  // a page of docs/, or empty
	Faulty   Example // gives the code
	Mended   Example // has only the files that differ from Faulty's
}

// An Example is some files, the shell commands to run in their folder, and the text that introduces them.
type Example struct {
	Text     string
	Files    []File
	Commands string
}

// A File is a file of an example.
type File struct{ Name, Text string }

// Of returns the explanation of a code, and whether there is one.
func Of(code source.Code) (Explanation, bool) {
	data, err := texts.ReadFile("codes/" + string(code) + ".txtar")
	if err != nil {
		return Explanation{}, false
	}
	// A checkout on Windows may have changed the line ends.
	sections := sectionsOf(strings.ReplaceAll(string(data), "\r\n", "\n"))
	head, meaning, _ := strings.Cut(sections[0].Text, "\n\n")
	e := Explanation{
		Code:     code,
		Summary:  field(head, "summary"),
		Severity: field(head, "severity"),
		Group:    field(head, "group"),
		Manual:   field(head, "manual"),
		Faulty:   Example{Text: meaning},
	}
	example := &e.Faulty
	for _, section := range sections[1:] {
		switch section.Name {
		case "mended":
			example = &e.Mended
			example.Text = section.Text
			example.Commands = e.Faulty.Commands
		case "commands":
			example.Commands = section.Text
		default:
			example.Files = append(example.Files, section)
		}
	}
	return e, true
}

// sectionsOf splits a text at each line "-- NAME --". The first section has no name.
// Package txtar would do the same, but every program that embeds the compiler would then need golang.org/x/tools.
func sectionsOf(text string) []File {
	sections := []File{{}}
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "-- ") && strings.HasSuffix(line, " --\n") {
			sections = append(sections, File{Name: strings.Trim(line, "- \n")})
		} else {
			sections[len(sections)-1].Text += line
		}
	}
	return sections
}

func field(head, name string) string {
	for line := range strings.SplitSeq(head, "\n") {
		if value, ok := strings.CutPrefix(line, name+": "); ok {
			return value
		}
	}
	return ""
}

// A Group is the explanations that are listed under one heading.
type Group struct {
	Name         string
	Explanations []Explanation
}

// Groups returns all the explanations, each group in the order of [source.Codes].
func Groups() []Group {
	var groups []Group
	indexes := map[string]int{}
	for _, code := range source.Codes() {
		e, _ := Of(code)
		if _, seen := indexes[e.Group]; !seen {
			indexes[e.Group] = len(groups)
			groups = append(groups, Group{Name: e.Group})
		}
		group := &groups[indexes[e.Group]]
		group.Explanations = append(group.Explanations, e)
	}
	return groups
}
