package plaingen

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// This file adds the data of a protocol to the model.

type codedLetter struct {
	plain.Letter
	code *data.Code
}

func isComputed(field *data.Variable) bool { return field.IsComputed }

// addCodedEvents gives an instance an event of its own for each guard and computed action.
// If a letter has code anywhere in the machine, each way of making it gets one too.
func (m *model) addCodedEvents(in *instance) {
	hasCode := map[plain.Letter]bool{}
	for _, s := range in.states {
		for _, t := range s.Next {
			hasCode[t.Letter] = hasCode[t.Letter] || t.Code != nil && !t.Code.IsSilent()
			in.hasData = in.hasData || t.Code != nil || slices.ContainsFunc(in.Fields(t.Letter), isComputed)
		}
	}
	in.hasData = in.hasData || in.hasVariables()
	in.byCode = map[codedLetter]*event{}
	for _, s := range in.states {
		for _, t := range s.Next {
			key := codedLetter{t.Letter, t.Code}
			if in.byCode[key] != nil || t.Code == nil && !hasCode[t.Letter] {
				continue
			}
			e := &event{Letter: t.Letter, code: t.Code}
			if !t.Code.IsSilent() {
				e.of = m.byLetter[t.Letter]
				e.message = e.of.message
			}
			in.byCode[key] = e
			in.coded = append(in.coded, e)
		}
	}
}

// eventOf returns the event of a transition, which is a coded one if there is such.
func (m *model) eventOf(in *instance, t plain.Transition) *event {
	if coded := in.byCode[codedLetter{t.Letter, t.Code}]; coded != nil {
		return coded
	}
	return m.byLetter[t.Letter]
}

// uncoded returns the protocol's event, or nil for a guard or a computed action.
func (e *event) uncoded() *event {
	if e.of != nil || e.code != nil {
		return e.of
	}
	return e
}

func (t transition) isGuard() bool { return t.code.IsGuard() }

// waysOf returns the coded events that an event of the protocol stands for.
func (in *instance) waysOf(e *event) []*event {
	return slices.DeleteFunc(slices.Clone(in.coded), func(coded *event) bool { return coded.of != e })
}

// madeEvents returns the events that the instance's transitions have.
func (in *instance) madeEvents() []*event {
	isStoodIn := map[*event]bool{}
	for _, coded := range in.coded {
		isStoodIn[coded.of] = true
	}
	uncoded := slices.DeleteFunc(slices.Clone(in.events), func(e *event) bool { return isStoodIn[e] })
	return append(uncoded, in.coded...)
}

func (in *instance) hasVariables() bool { return len(in.Variables) > 0 }

func (m *model) hasData() bool {
	return slices.ContainsFunc(m.instances, func(in *instance) bool { return in.hasData })
}

// leavesFields reports whether the handler has a part in the message of a send.
func (e *event) leavesFields() bool {
	return e.code == nil || slices.ContainsFunc(e.code.Arguments, func(a data.Argument) bool { return a.Value == nil })
}

// asksHandler is false for a send whose fields the chart always gives.
func (in *instance) asksHandler(e *event) bool {
	ways := in.waysOf(e)
	isSend := e.givesMessage() || e.Kind == msg.Lost
	return !isSend || len(ways) == 0 || slices.ContainsFunc(ways, (*event).leavesFields)
}

// givesInPart reports whether the handler's method for a send takes a message with the fields that the chart gives.
func (in *instance) givesInPart(e *event) bool {
	isShared := func(way *event) bool { return way.leavesFields() && way.code.HasValues() }
	return e.givesMessage() && slices.ContainsFunc(in.waysOf(e), isShared)
}

// defined returns the variables that the handler supplies somewhere.
func (in *instance) defined() []*data.Variable {
	isDefined := map[*data.Variable]bool{}
	for _, e := range in.coded {
		if !e.code.IsSilent() {
			continue
		}
		for _, a := range e.code.Assignments {
			isDefined[a.Variable] = isDefined[a.Variable] || a.Value == nil
		}
	}
	return slices.DeleteFunc(slices.Clone(in.Variables), func(v *data.Variable) bool { return !isDefined[v] })
}

// expressions returns all those of an instance.
func (in *instance) expressions() (all []*data.Expr) {
	for _, e := range in.coded {
		if e.code != nil {
			all = append(all, e.code.Expressions()...)
		}
	}
	return all
}

// refuseComputedPayloads refuses a type of the user's for a message whose fields the machines have to read or write.
func (m *model) refuseComputedPayloads() error {
	if m.graph.Data == nil {
		return nil
	}
	for _, message := range m.messages.All {
		fields := m.graph.Data.Fields[message.Name]
		if at := slices.IndexFunc(fields, isComputed); at >= 0 && message.UsersType != "" {
			return fmt.Errorf("message %q cannot have a payload type of yours, since the chart computes with its "+
				"field %q: declare the rest of what it carries as fields too", message.Name, fields[at].Name)
		}
	}
	return nil
}

// refuseHiddenBuiltins refuses a package whose own min or max would be called in place of Go's.
// The stand-ins that the runtime uses there take only two operands, and give no constants.
func (m *model) refuseHiddenBuiltins() error {
	if m.graph.Data == nil {
		return nil
	}
	var all []*data.Expr
	for _, c := range m.graph.Data.Constants {
		all = append(all, c.Value)
	}
	for _, in := range m.instances {
		all = append(all, in.expressions()...)
	}
	builtins := map[data.Form]string{data.Min: "min", data.Max: "max"}
	for _, e := range all {
		for part := range e.Walk {
			if name := builtins[part.Form]; m.options.Declared[name] {
				return fmt.Errorf("the package has a %s of its own, and the chart uses Go's at %s: "+
					"remove or rename yours, or generate into a package of its own", name, placeOf(part.Span))
			}
		}
	}
	return nil
}

// outlineOfData returns all that stored variables rely on: their types, the code, and the constants that it uses.
// Its wording must not change.
func (in *instance) outlineOfData() string {
	var b strings.Builder
	describe := func(t *data.Type) string { return fmt.Sprintf("%q %s", t.Name, t.Underlying) }
	for _, v := range in.Variables {
		fmt.Fprintf(&b, "variable %s %s\n", v.Name, describe(v.Type))
	}
	for _, s := range in.states {
		for _, t := range s.Next {
			if t.Code != nil {
				fmt.Fprintf(&b, "code %s %q %q\n", s.Name, t.String(), t.Code.Meaning())
			}
			for _, field := range in.Fields(t.Letter) {
				fmt.Fprintf(&b, "field %q %s\n", field.Name, describe(field.Type))
			}
		}
	}
	used := map[string]bool{}
	for pending := in.expressions(); len(pending) > 0; pending = pending[1:] {
		for part := range pending[0].Walk {
			if part.Form == data.Conversion {
				used["type "+describe(part.Type)] = true
			}
			if part.Form != data.Name {
				continue
			}
			line := "constant " + part.Constant.Name + " = " + part.Constant.Value.String()
			if part.Constant.Type != nil {
				line += " " + describe(part.Constant.Type)
			}
			if !used[line] {
				used[line] = true
				pending = append(pending, part.Constant.Value)
			}
		}
	}
	return b.String() + strings.Join(slices.Sorted(maps.Keys(used)), "\n")
}

// A spelling has the names that generated code gives to a protocol's data.
type spelling struct {
	data.Names
	// fields has the variables, as fields of their struct.
	fields map[*data.Variable]*string
}

// definer returns the handler's method for a def.
func (s spelling) definer(v *data.Variable) string { return "Define" + *s.fields[v] }

func (m *model) nameVariables() {
	fields := map[*data.Variable]*string{}
	for _, in := range m.instances {
		var scope gocode.Scope
		for _, v := range in.Variables {
			fields[v] = new(string)
			scope.Claim(fields[v], gocode.Word(v.Name), v.Name)
		}
		scope.Settle()
	}
	m.spelling.fields = fields
	m.spelling.Variable = func(v *data.Variable) string { return "m.vars." + *fields[v] }
}

// nameDeclarations names the document's constants and types. They give way to every other name in the package.
func (m *model) nameDeclarations(give func(wanted string) string) {
	if m.graph.Data == nil {
		return
	}
	var written []string
	for _, t := range m.graph.Data.Types {
		written = append(written, t.Name)
	}
	for _, c := range m.graph.Data.Constants {
		written = append(written, c.Name)
	}
	words := make([]string, len(written))
	var scope gocode.Scope
	for i, name := range written {
		scope.Claim(&words[i], m.options.Prefix+gocode.Word(name), name)
	}
	scope.Settle()
	names := map[string]string{}
	for i, name := range written {
		names[name] = give(words[i])
	}
	m.spelling.Constant = func(c *data.Constant) string { return names[c.Name] }
	m.spelling.Type = func(t *data.Type) string { return names[t.Name] }
	m.messages.SetFieldTypes(m.spelling.Of)
}

// nameCodedEvents gives names that the package keeps to itself, once the protocol's events have theirs.
func (m *model) nameCodedEvents(in *instance) {
	var scope gocode.Scope
	for _, e := range in.coded {
		word := "Any"
		key := e.key()
		if e.code != nil {
			word = wordFor(e.code)
			key += " " + e.code.Meaning()
		}
		if e.of != nil {
			e.method = e.of.method
			e.source = e.of.source
		}
		scope.Claim(&e.constant, m.own+in.word+"_"+e.method+word, key)
	}
	scope.Settle()
}

var operatorWords = strings.NewReplacer(
	"=:", " into ", ":=", " to ", "==", " is ", "!=", " is not ", "<<", " shifted ", ">>", " shifted back ",
	"<=", " at most ", ">=", " at least ", "<", " below ", ">", " above ", "&&", " and ", "||", " or ",
	"!", " not ", "+", " plus ", "-", " minus ", "*", " times ", "/", " over ", "%", " mod ",
)

// wordFor returns a part of an identifier that stands for some code, such as WhenTriesBelow3.
func wordFor(code *data.Code) string {
	const longest = 48 // characters; two words that are then the same get suffixes
	text := operatorWords.Replace(code.Text)
	if code.IsSilent() && code.Assertions == nil && code.Assignments != nil && code.Assignments[0].Value != nil {
		text = "set " + text
	}
	word := []rune(gocode.Word(text))
	return string(word[:min(len(word), longest)])
}
