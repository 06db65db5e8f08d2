package grammar

// FreeText returns the parts that AppendFreeText adds.
func (s *Statement) FreeText() []Range { return s.AppendFreeText(nil) }

// AppendFreeText adds the parts of a statement that take any words, keywords too. If a
// semicolon is missing, it is in one of these that the next statement can be lost.
func (s *Statement) AppendFreeText(ranges []Range) []Range {
	switch {
	case s.Event != nil && s.Event.Action != nil:
		return append(ranges, s.Event.Action.Bare.Range)
	case s.Event != nil && s.Event.Label.Present():
		// What was taken for a label may be a whole statement, so the next can begin at the keyword after it.
		return append(ranges, Range{s.Event.Label.End, s.Event.Label.End + 2})
	case s.Instance != nil:
		return append(ranges, s.Instance.Name.Range, s.Instance.Kind.Range)
	case s.Condition != nil:
		return s.Condition.appendStates(ranges)
	case s.Frame != nil:
		return append(ranges, s.Frame.Label.Range)
	case s.Chart != nil:
		return append(ranges, s.Chart.Offset.Range)
	case s.Document != nil:
		return append(ranges, s.Document.Name.Range, s.Document.Related.Range)
	case s.Declaration != nil:
		return append(ranges, s.Declaration.Rest.Range)
	case s.Gate != nil:
		return append(ranges, s.Gate.Other.Range)
	case s.Interface != nil:
		last := s.Interface.Entries[len(s.Interface.Entries)-1]
		return append(ranges, last.Kind.Range, last.Variables.Range)
	}
	return ranges
}

func (c *Condition) appendStates(ranges []Range) []Range {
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
	// The list of keywords has those first.
	return 0 <= code && code < len(statementWords)+len(eventWords)
}
