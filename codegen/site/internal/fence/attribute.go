package fence

import "strings"

// An Attribute is an option of a fence. A bare word has no Value.
type Attribute struct{ Name, Value string }

// Attributes reads a fence's info, with or without braces, commas and quotes.
func Attributes(info string) (attributes []Attribute) {
	rest := info
	for {
		rest = strings.TrimLeft(rest, "{}, \t")
		if rest == "" {
			return attributes
		}
		var a Attribute
		a.Name, rest = cutBeforeAny(rest, "{}=, \t")
		if after, hasValue := strings.CutPrefix(strings.TrimLeft(rest, " "), "="); hasValue {
			a.Value, rest = cutValue(strings.TrimLeft(after, " "))
		}
		attributes = append(attributes, a)
	}
}

func cutBeforeAny(text, characters string) (before, rest string) {
	if end := strings.IndexAny(text, characters); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// cutValue reads a word, or a string in quotes in which a backslash escapes only the quote.
func cutValue(text string) (value, rest string) {
	if !strings.HasPrefix(text, `"`) && !strings.HasPrefix(text, "'") {
		return cutBeforeAny(text, "}, \t")
	}
	mark := text[0]
	var b strings.Builder
	for i := 1; i < len(text); i++ {
		if text[i] == mark {
			return b.String(), text[i+1:]
		}
		if text[i] == '\\' && i+1 < len(text) && text[i+1] == mark {
			i++
		}
		b.WriteByte(text[i])
	}
	return b.String(), ""
}

// Options returns a block's attributes, and its text with blank lines for those that stand at its
// top: MyST's ":name: value" or a YAML block, and Quarto's "#| name: value".
func (b Block) Options() (attributes []Attribute, text string) {
	attributes = b.infoAttributes()
	lines := strings.SplitAfter(b.Text, "\n")
	inYAML := false
	for i, line := range lines {
		option := strings.TrimSpace(line)
		isMarked := inYAML
		if !inYAML {
			option, isMarked = cutOptionMark(option)
		}
		name, setting, hasColon := strings.Cut(option, ":")
		switch {
		case option == "---" && (i == 0 || inYAML):
			inYAML = !inYAML
		case isMarked && hasColon:
			attributes = append(attributes, Attribute{strings.TrimSpace(name), unquote(strings.TrimSpace(setting))})
		case !inYAML:
			return attributes, strings.Join(lines, "")
		}
		lines[i] = "\n"
	}
	return attributes, strings.Join(lines, "")
}

// infoAttributes returns those of the opening line. The argument of a directive is its file.
func (b Block) infoAttributes() []Attribute {
	_, argument, _ := strings.Cut(b.Info, "}")
	argument = strings.TrimSpace(argument)
	if isDirective(b.Info) && argument != "" && !strings.Contains(argument, "=") {
		return []Attribute{{"file", argument}}
	}
	return Attributes(b.Info)
}

func cutOptionMark(line string) (option string, isMarked bool) {
	for _, mark := range []string{":", "#|", "//|", "%%|"} {
		if rest, has := strings.CutPrefix(line, mark); has {
			return rest, true
		}
	}
	return line, false
}

func unquote(setting string) string {
	if strings.HasPrefix(setting, `"`) && strings.HasSuffix(setting, `"`) {
		setting, _ = cutValue(setting)
	}
	return setting
}
