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

// Description says in a sentence what the picture shows, for those who cannot see it.
func (p *Picture) Description() string {
	const most = 6 // the sentence then ends in "and more"
	var parts []string
	title := p.options.Title
	if p.graph != nil {
		title = p.graph.Title
		for _, node := range p.graph.Nodes {
			if node.Form != graph.Start && node.Form != graph.End && node.Form != graph.Junction && node.Form != graph.Note && len(node.Lines) > 0 {
				parts = append(parts, node.Lines[0])
			}
		}
	} else {
		p.chart.Block.Walk(func(item *weave.Item) {
			if len(parts) > most {
				return
			}
			if phrase := p.phrase(item); phrase != "" {
				parts = append(parts, phrase)
			}
		})
	}
	if title = strings.TrimPrefix(title, "msc "); len(parts) > most {
		parts = append(parts[:most], "more")
	}
	if parts == nil && p.graph == nil && len(p.chart.Instances) > 0 {
		for _, instance := range p.chart.Instances {
			parts = append(parts, instance.Name.Text)
		}
		parts[0] = "a sequence chart of " + parts[0]
	}
	if parts == nil {
		return scene.Clean(title)
	}
	return scene.Clean(title + ": " + source.Enumerate(parts, "and"))
}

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
