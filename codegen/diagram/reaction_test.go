package diagram_test

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/z120c/z120c/codegen/diagram"
)

func smtpView(t *testing.T, kind, instance string) *diagram.Picture {
	t.Helper()
	spec := parse(readFile(t, checkout+"testdata/protocols/smtp.mpr"))
	return draw(t, spec, spec.Entries()[0], diagram.View{Kind: kind, Instance: instance})[0].Picture
}

// flowchartOf returns the symbols and the edges of a picture's Mermaid, with the nodes' texts for their ids.
func flowchartOf(t *testing.T, p *diagram.Picture) (symbols, edges []string) {
	t.Helper()
	text := render(t, p, diagram.Mermaid)
	names := map[string]string{}
	for _, node := range regexp.MustCompile(`(?m)^  (n\d+)([^ "]+"(.*)".*)$`).FindAllStringSubmatch(text, -1) {
		names[node[1]] = node[3]
		symbols = append(symbols, node[2])
	}
	for _, frame := range regexp.MustCompile(`subgraph (n\d+)\["(.*)"\]`).FindAllStringSubmatch(text, -1) {
		names[frame[1]] = frame[2]
	}
	brief := strings.NewReplacer("<br>──────<br>", " / ", "<br><br>", " | ", "<br>", " ")
	for _, edge := range regexp.MustCompile(`(n\d+) -->(?:\|"(.*)"\|)? (n\d+)`).FindAllStringSubmatch(text, -1) {
		edges = append(edges, names[edge[1]]+" > "+names[edge[3]]+": "+brief.Replace(edge[2]))
	}
	return symbols, edges
}

func TestStatesOfTheSMTPServer(t *testing.T) {
	symbols, edges := flowchartOf(t, smtpView(t, "states", "server"))
	wantSymbols := []string{
		`[\"start"/]`, `("Greet")`, `("Idle")`, `("NoRecipient")`, `("Ready")`, `("AfterProceed")`, `((("Done")))`,
	}
	if !slices.Equal(symbols, wantSymbols) {
		t.Errorf("the symbols are %v", symbols)
	}
	wantEdges := []string{
		"start > Greet: send greeting",
		"Greet > Idle: rcv hello / send ok",
		"Greet > Done: rcv quit / send bye",
		"Idle > Idle: rcv hello or rset / send ok | rcv mail / send refused",
		"Idle > NoRecipient: rcv mail / send ok",
		"Idle > Done: rcv quit / send bye",
		"NoRecipient > Done: rcv quit / send bye",
		"NoRecipient > Ready: rcv rcpt / send ok",
		"NoRecipient > NoRecipient: rcv rcpt / send refused",
		"NoRecipient > Idle: rcv rset / send ok",
		"Ready > AfterProceed: rcv data / send proceed",
		"Ready > Done: rcv quit / send bye",
		"Ready > Ready: rcv rcpt / send ok or send refused",
		"Ready > Idle: rcv rset / send ok",
		"AfterProceed > Idle: rcv content / send ok or send refused",
	}
	if !slices.Equal(edges, wantEdges) {
		t.Errorf("the edges are\n%s", strings.Join(edges, "\n"))
	}
}

// In DOT each edge is split at its label, which several may share, and some halves are written backwards.
func TestDOTHasTheArrowsThatMermaidHas(t *testing.T) {
	for _, instance := range []string{"server", "client"} {
		picture := smtpView(t, "states", instance)
		text := render(t, picture, diagram.DOT)
		names := map[string]string{} // of the nodes that are no labels
		for _, node := range regexp.MustCompile(`(n\d+)\[.*tooltip="(\w+)"`).FindAllStringSubmatch(text, -1) {
			names[node[1]] = node[2]
		}
		var got []string
		sources := map[string][]string{} // by label
		ends := map[string]string{}
		for _, line := range regexp.MustCompile(`(n\d+)->(n\d+)\[(.*)`).FindAllStringSubmatch(text, -1) {
			tail, head := line[1], line[2]
			isPlainLine := strings.Contains(line[3], `dir="none"`)
			if strings.Contains(line[3], `dir="back"`) || isPlainLine && names[tail] == "" {
				tail, head = head, tail
			}
			switch {
			case isPlainLine:
				sources[head] = append(sources[head], names[tail])
			case names[tail] == "":
				ends[tail] = names[head]
			default:
				got = append(got, names[tail]+" > "+names[head])
			}
		}
		for label, end := range ends {
			for _, source := range sources[label] {
				got = append(got, source+" > "+end)
			}
		}

		_, want := flowchartOf(t, picture)
		for i := range want {
			want[i], _, _ = strings.Cut(want[i], ":")
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("%s: DOT has %v\nand Mermaid %v", instance, got, want)
		}
	}
}

func TestStatesOfTheSMTPServerFitAPage(t *testing.T) {
	need(t, "dot")
	const widthOfA4 = 595 // points
	svg := render(t, smtpView(t, "states", "server"), diagram.SVG)
	width, err := strconv.Atoi(regexp.MustCompile(`width="(\d+)pt"`).FindStringSubmatch(svg)[1])
	if err != nil || width > widthOfA4 {
		t.Error(width, err)
	}
}

func TestAMachineThatNeverWaitsHasADiamond(t *testing.T) {
	spec := parse(`msc Top; initial connect a; a: reference Beat connect a; endmsc;
		msc Beat; p: instance; action 'tick'; endinstance; endmsc;`)
	symbols, edges := flowchartOf(t, draw(t, spec, spec.Entries()[0], diagram.View{Kind: "states"})[0].Picture)
	if len(symbols) != 2 || symbols[1][0] != '{' || len(edges) != 2 || !strings.HasSuffix(edges[1], ": do tick") {
		t.Error(symbols, edges)
	}
}

func TestOnlyATableIsMarkdown(t *testing.T) {
	table := smtpView(t, "table", "server")
	if text := render(t, table, diagram.Markdown); !strings.Contains(text, "| rcv quit | send bye → **Done** |") {
		t.Error(text)
	}
	if _, _, err := table.Render(t.Context(), diagram.SVG); err == nil {
		t.Error("a table was rendered as SVG")
	}
	if _, _, err := smtpView(t, "states", "server").Render(t.Context(), diagram.Markdown); err == nil {
		t.Error("a graph was rendered as Markdown")
	}
}
