package plaingen_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
)

// A glueWriter writes the handlers that tie generated protocols to testdata/harness.
// It reads what to implement from the generated code, as a user does.
type glueWriter struct {
	handlers, protocols strings.Builder
}

func (w *glueWriter) text() string {
	return "package protocols\n\nimport \"context\"\n\n" + w.handlers.String() +
		"\nvar protocols = []*protocol{\n" + w.protocols.String() + "}\n"
}

func (w *glueWriter) add(t *testing.T, prefix string, machines []plain.Machine, generated []byte) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), "", generated, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	declared := map[string]ast.Expr{}
	var messages []string
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.TypeSpec:
			declared[node.Name.Name] = node.Type
		case *ast.FuncDecl:
			if node.Name.Name == "MessageName" {
				messages = append(messages, types.ExprString(node.Recv.List[0].Type)+"{}")
			}
			return false
		}
		return true
	})
	fmt.Fprintf(&w.protocols, "{prefix: %q, messages: []Message{%s}, roles: []role{\n",
		prefix, strings.Join(messages, ", "))
	for _, m := range machines {
		w.addRole(prefix, m.Instance, declared)
	}
	w.protocols.WriteString("}},\n")
}

const (
	handlerText = `
type handlerOfSTEM struct {
	STEMDefaults
	actor *actor
}

func (h *handlerOfSTEM) Entered(_ context.Context, s STEMState) error { return h.actor.entered(s) }

func (h *handlerOfSTEM) Unexpected(_ context.Context, _ STEMState, m Message) (Message, error) {
	return h.actor.unexpected(m)
}
`
	roleText = `{
	name: STEMInstance,
	run: func(ctx context.Context, a *actor, portTo func(string) Port, options ...RunOption) error {
		return PREFIXRunWORD(ctx, STEMPorts{PORTS}, &handlerOfSTEM{actor: a}, options...)
	},
	newStepper: func(a *actor, send sendFunc, options ...RunOption) stepper {
		return PREFIXNewWORDMachine(&handlerOfSTEM{actor: a}, send, options...)
	},
	choices: map[string]func(int) z120Choice{CHOICES},
},
`
)

func (w *glueWriter) addRole(prefix, instance string, declared map[string]ast.Expr) {
	word := strings.ToUpper(instance)
	stem := prefix + word
	var ports, choices strings.Builder
	for _, field := range declared[stem+"Ports"].(*ast.StructType).Fields.List {
		if peer := field.Names[0].Name; peer != "Env" {
			fmt.Fprintf(&ports, "%s: portTo(%q), ", peer, strings.ToLower(peer))
		}
	}
	for _, method := range declared[stem+"Handler"].(*ast.InterfaceType).Methods.List {
		signature, isMethod := method.Type.(*ast.FuncType)
		if !isMethod || strings.HasPrefix(method.Names[0].Name, "DurationOf") {
			continue
		}
		name := method.Names[0].Name
		fmt.Fprintf(&w.handlers, "func (h *handlerOf%s) %s%s { return %s }\n",
			stem, name, strings.TrimPrefix(types.ExprString(signature), "func"), resultsOf(name, signature))
		channel, isChannel := signature.Results.List[0].Type.(*ast.ChanType)
		if state, decides := strings.CutPrefix(name, "Decide"); decides && isChannel {
			fmt.Fprintf(&choices, "%q: func(n int) z120Choice { return %s(n) }, ", state, channel.Value)
		}
	}
	replacer := strings.NewReplacer(
		"STEM", stem, "PREFIX", prefix, "WORD", word, "PORTS", ports.String(), "CHOICES", choices.String())
	w.handlers.WriteString(replacer.Replace(handlerText))
	w.protocols.WriteString(replacer.Replace(roleText))
}

// resultsOf returns the expression by which a method leaves its work to the actor.
func resultsOf(method string, signature *ast.FuncType) string {
	first := signature.Results.List[0].Type
	channel, isChannel := first.(*ast.ChanType)
	decides := strings.HasPrefix(method, "Decide")
	switch {
	case isChannel && decides:
		return fmt.Sprintf("offerDecision[%s](h.actor)", channel.Value)
	case isChannel:
		return fmt.Sprintf("offerInput[%s](h.actor)", channel.Value)
	case decides:
		return fmt.Sprintf("decide[%s](h.actor)", first)
	case len(signature.Results.List) == 2:
		return fmt.Sprintf("%s{}, h.actor.call(%q)", first, method)
	}
	return fmt.Sprintf("h.actor.call(%q)", method)
}
