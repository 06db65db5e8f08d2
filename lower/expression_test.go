package lower_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// An expression is a message, nothing, or an operator with operands. This file prints one in each of Z.120's forms.
type expression struct {
	id          int
	operator    string // "" for a message
	from, to    string
	least, most int // of a loop; most is endless or a number
	operands    []*expression
}

const endless = 99

var instances = []string{"p", "q", "r"}

type generator struct {
	*rand.Rand
	made  int
	spans bool // some messages are sent before an operand and received after it, which only a basic chart can say
}

// expression puts into a par neither an exception nor an endless loop, which no graph could express.
func (g *generator) expression(depth int, inPar bool) *expression {
	g.made++
	e := &expression{id: g.made, operator: []string{"", "empty", "seq", "seq", "alt", "alt", "par", "opt", "loop", "loop", "exc"}[g.IntN(11)]}
	if depth == 0 || inPar && e.operator == "exc" {
		e.operator = ""
	}
	if g.spans && depth > 0 && g.IntN(4) == 0 {
		e.operator = "around"
	}
	operands, pair := 1, g.Perm(len(instances))
	switch e.operator {
	case "around":
		e.from, e.to, inPar = instances[pair[0]], instances[pair[1]], true
	case "", "empty":
		e.from, e.to, operands = instances[pair[0]], instances[pair[1]], 0
	case "seq", "alt", "par":
		operands = 2 + g.IntN(5)/4
	case "loop":
		if e.least, e.most = g.IntN(2), 1+g.IntN(2); !inPar && g.IntN(2) == 0 {
			e.most = endless
		}
	}
	for range operands {
		e.operands = append(e.operands, g.expression(depth-1, inPar || e.operator == "par"))
	}
	return e
}

func (e *expression) name() string { return fmt.Sprint("m", e.id) }

func (e *expression) opening() string {
	if e.operator != "loop" {
		return e.operator
	}
	return strings.Replace(fmt.Sprintf("loop <%d,%d>", e.least, e.most), fmt.Sprint(endless), "inf", 1)
}

// covers returns only the instances that take part, so that many frames skip one.
func (e *expression) covers() (covered []string) {
	if e.operator == "exc" {
		return instances
	}
	for _, operand := range e.operands {
		covered = append(covered, operand.covers()...)
	}
	if e.from != "" {
		covered = append(covered, e.from, e.to)
	}
	return slices.Compact(slices.Sorted(slices.Values(covered)))
}

func (e *expression) each(form func(*expression) string) (texts []string) {
	for _, operand := range e.operands {
		texts = append(texts, form(operand))
	}
	return texts
}

func (e *expression) frame(prefix, suffix string, form func(*expression) string) string {
	if e.operator == "seq" && e.id%2 == 0 {
		return strings.Join(e.each(form), "")
	}
	return prefix + e.opening() + " begin" + suffix + ";\n" + strings.Join(e.each(form), e.operator+";\n") + e.operator + " end;\n"
}

func (e *expression) byEvent() string {
	switch e.operator {
	case "", "around":
		between := strings.Join(e.each((*expression).byEvent), "")
		return fmt.Sprintf("%[1]s: out %[3]s to %[2]s;\n%[4]s%[2]s: in %[3]s from %[1]s;\n", e.from, e.to, e.name(), between)
	case "empty":
		return ""
	}
	return e.frame(strings.Join(e.covers(), ", ")+": ", "", (*expression).byEvent)
}

func eventForm(e *expression) string {
	return "msc M;\np: instance; q: instance; r: instance;\n" + e.byEvent() + "all: endinstance;\nendmsc;\n"
}

func (e *expression) on(instance string) string {
	own := func(operand *expression) string { return operand.on(instance) }
	switch {
	case !slices.Contains(e.covers(), instance), e.operator == "empty":
		return ""
	case instance == e.from:
		return "out " + e.name() + " to " + e.to + ";\n" + strings.Join(e.each(own), "")
	case instance == e.to:
		return strings.Join(e.each(own), "") + "in " + e.name() + " from " + e.from + ";\n"
	case e.operator == "around":
		return own(e.operands[0])
	}
	others := slices.DeleteFunc(slices.Clone(e.covers()), func(other string) bool { return other == instance })
	return e.frame("", fmt.Sprint(" f", e.id, " shared ", strings.Join(others, ", ")), own)
}

func instanceForm(e *expression) string {
	text := "msc M;\n"
	for _, instance := range instances {
		text += "instance " + instance + ";\n" + e.on(instance) + "endinstance;\n"
	}
	return text + "endmsc;\n"
}

// leaves writes a chart for each message.
func (e *expression) leaves() string {
	if e.operator == "" {
		return strings.Replace(eventForm(e), "msc M", "msc "+e.name(), 1)
	}
	return strings.Join(e.each((*expression).leaves), "")
}

func (e *expression) label() string { return fmt.Sprint("n", e.id) }

// nodes draws the expression with arrows wherever they can say it, and goes on to next.
func (e *expression) nodes(next string) string {
	junction := func(targets ...string) string { return e.label() + ": connect " + strings.Join(targets, ", ") + ";\n" }
	toNext := func(operand *expression) string { return operand.nodes(next) }
	switch {
	case e.operator == "":
		return e.label() + ": reference " + e.name() + " connect " + next + ";\n"
	case e.operator == "empty":
		return junction(next)
	case e.operator == "alt":
		return junction(e.each((*expression).label)...) + strings.Join(e.each(toNext), "")
	case e.operator == "opt":
		return junction(e.operands[0].label(), next) + toNext(e.operands[0])
	case e.operator == "loop" && e.least == 0 && e.most == endless:
		return junction(e.operands[0].label(), next) + e.operands[0].nodes(e.label())
	case e.operator == "seq":
		text, labels := junction(e.operands[0].label()), append(e.each((*expression).label), next)
		for i, operand := range e.operands {
			text += operand.nodes(labels[i+1])
		}
		return text
	}
	return strings.TrimSuffix(e.frame(e.label()+": ", "", (*expression).graph), ";\n") + " connect " + next + ";\n"
}

func (e *expression) graph() string {
	return "initial connect " + e.label() + ";\n" + e.nodes("done") + "done: final;\n"
}

func highLevelForm(e *expression) string { return "msc M;\n" + e.graph() + "endmsc;\n" + e.leaves() }

func (e *expression) term() string {
	switch len(e.operands) {
	case 0:
		return map[string]string{"": e.name(), "empty": "empty"}[e.operator]
	case 1:
		return e.opening() + " " + e.operands[0].term()
	}
	return "(" + strings.Join(e.each((*expression).term), " "+e.operator+" ") + ")"
}

func referenceForm(e *expression) string {
	return "msc M; reference " + e.term() + "; endmsc;\n" + e.leaves()
}
