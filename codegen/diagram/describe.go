package diagram

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/internal/grapheme"
	"github.com/z120c/z120c/lower/weave"
)

// mostPhrases is how many things a description names. It then ends in "and more".
const mostPhrases = 6

// Description says in a sentence what the picture shows, for those who cannot see it.
func (p *Picture) Description() string {
	if p.table != nil {
		return scene.Clean("state table of " + p.table.Instance)
	}
	var phrases []string
	if p.graph != nil {
		phrases = p.graphPhrases()
	} else {
		phrases = p.chartPhrases()
	}
	title := strings.TrimPrefix(p.title(), "msc ")
	if phrases == nil {
		return scene.Clean(title)
	}
	return scene.Clean(title + ": " + source.Enumerate(phrases, "and"))
}

func abridge(phrases []string) []string {
	if len(phrases) > mostPhrases {
		return append(phrases[:mostPhrases], "more")
	}
	return phrases
}

// graphPhrases names the nodes that say what happens.
func (p *Picture) graphPhrases() []string {
	var phrases []string
	for _, node := range p.graph.Nodes {
		switch node.Form {
		case graph.Start, graph.End, graph.Junction, graph.Note:
			continue
		}
		if len(node.Lines) > 0 {
			phrases = append(phrases, node.Lines[0])
		}
	}
	return abridge(phrases)
}

// chartPhrases describes the first things that happen, or names the instances if nothing does.
func (p *Picture) chartPhrases() []string {
	var phrases []string
	p.chart.Block.Walk(func(item *weave.Item) {
		if len(phrases) > mostPhrases {
			return
		}
		if phrase := p.phrase(item); phrase != "" {
			phrases = append(phrases, phrase)
		}
	})
	if phrases != nil || len(p.chart.Instances) == 0 {
		return abridge(phrases)
	}
	for _, instance := range p.chart.Instances {
		phrases = append(phrases, instance.Name.Text)
	}
	phrases[0] = "a sequence chart of " + phrases[0]
	return phrases
}

// phrase describes an item, or returns nothing for one of little interest. A send stands for its receive.
func (p *Picture) phrase(item *weave.Item) string {
	const longest = 60 // an ellipsis shows the cut
	if item.Symbol != nil {
		if item.Reference != nil {
			return "a reference to " + item.Reference.Expr.String()
		}
		return ""
	}
	instance := p.chart.Instances[item.Lane].Name.Text
	name := grapheme.Shorten(item.Event.Shown(), longest)
	switch {
	case item.Event.Kind == ast.Action:
		return instance + " does " + name
	case item.Event.Kind.Sends() && item.Role == weave.Paired:
		return instance + " sends " + name + " to " + p.chart.Instances[item.Peer].Name.Text
	case item.Event.Kind.Sends():
		return instance + " sends " + name
	case item.Event.Kind.Receives() && item.Role != weave.Paired:
		return instance + " receives " + name
	}
	return ""
}
