package fence

import (
	"strings"
)

// An Attribute is an option of a fence. A bare word has no Value.
type Attribute struct{ Name, Value string }

// Attributes reads a fence's info, with or without braces, commas and quotes.
func Attributes(info string) (attributes []Attribute) {
	for rest := info; ; {
		if rest = strings.TrimLeft(rest, "{}, \t"); rest == "" {
			return attributes
		}
		end := strings.IndexAny(rest+" ", "{}=, \t")
		a := Attribute{Name: rest[:end]}
		if after, hasValue := strings.CutPrefix(strings.TrimLeft(rest[end:], " "), "="); hasValue {
			a.Value, rest = value(strings.TrimLeft(after, " "))
		} else {
			rest = rest[end:]
		}
		attributes = append(attributes, a)
	}
}

func value(text string) (value, rest string) {
	if !strings.HasPrefix(text, `"`) && !strings.HasPrefix(text, "'") {
		end := strings.IndexAny(text+" ", "}, \t")
		return text[:end], text[end:]
	}
	var b strings.Builder
	for i := 1; i < len(text); i++ {
		if text[i] == text[0] {
			return b.String(), text[i+1:]
		}
		if text[i] == '\\' && i+1 < len(text) && text[i+1] == text[0] {
			i++
		}
		b.WriteByte(text[i])
	}
	return b.String(), ""
}

// Options returns a block's attributes, and its text with blank lines for those that stand at its
// top: MyST's ":name: value" or a YAML block, and Quarto's "#| name: value". The argument of a directive is its file.
func (b Block) Options() (attributes []Attribute, text string) {
	if _, argument, _ := strings.Cut(b.Info, "}"); isDirective(b.Info) && strings.TrimSpace(argument) != "" && !strings.Contains(argument, "=") {
		attributes = append(attributes, Attribute{"file", strings.TrimSpace(argument)})
	} else {
		attributes = Attributes(b.Info)
	}
	lines, inYAML := strings.SplitAfter(b.Text, "\n"), false
	for i, line := range lines {
		option, marked := strings.TrimSpace(line), inYAML
		for _, mark := range []string{":", "#|", "//|", "%%|"} {
			if rest, has := strings.CutPrefix(option, mark); has && !marked {
				option, marked = rest, true
			}
		}
		name, setting, isOption := strings.Cut(option, ":")
		switch {
		case option == "---" && (i == 0 || inYAML):
			inYAML = !inYAML
		case marked && isOption:
			if setting = strings.TrimSpace(setting); strings.HasPrefix(setting, `"`) && strings.HasSuffix(setting, `"`) {
				setting, _ = value(setting)
			}
			attributes = append(attributes, Attribute{strings.TrimSpace(name), setting})
		case !inYAML:
			return attributes, strings.Join(lines, "")
		}
		lines[i] = "\n"
	}
	return attributes, strings.Join(lines, "")
}
