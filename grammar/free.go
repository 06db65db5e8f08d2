package grammar

// FreeText returns the parts of a statement that take any words, keywords too. If a
// semicolon is missing, it is in one of these that the next statement can be lost.
func (s *Statement) FreeText() []Range {
	switch {
	case s.Event != nil && s.Event.Action != nil:
		return []Range{s.Event.Action.Bare.Range}
	case s.Event != nil && s.Event.Label.Present():
		return []Range{{s.Event.Label.End, s.Event.Label.End + 2}}
	case s.Instance != nil:
		return []Range{s.Instance.Name.Range, s.Instance.Kind.Range}
	case s.Condition != nil:
		return s.Condition.freeText()
	case s.Frame != nil:
		return []Range{s.Frame.Label.Range}
	case s.Chart != nil:
		return []Range{s.Chart.Offset.Range}
	case s.Document != nil:
		return []Range{s.Document.Name.Range, s.Document.Related.Range}
	case s.Declaration != nil:
		return []Range{s.Declaration.Rest.Range}
	case s.Gate != nil:
		return []Range{s.Gate.Other.Range}
	case s.Interface != nil:
		last := s.Interface.Entries[len(s.Interface.Entries)-1]
		return []Range{last.Kind.Range, last.Variables.Range}
	}
	return nil
}

func (c *Condition) freeText() (ranges []Range) {
	for _, states := range [][]State{c.Guard, c.Setting} {
		for _, state := range states {
			ranges = append(ranges, state.Range)
		}
	}
	return ranges
}

// BeginsStatement reports whether a word is one of StatementKeywords, in any case.
func BeginsStatement(word string) bool {
	code := int(wordCode(word)) - firstKeyword
	return 0 <= code && code < len(statementWords)+len(eventWords)
}
