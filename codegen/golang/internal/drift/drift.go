// Package drift finds the generated names that survive an edit of the charts and mean something else after it.
//
// Most names say what they mean. The rest are places in the text, such as the second
// opt of a chart, or the first of two branches that begin alike. Their meanings are
// read back from the generated files, so that those of any release can be compared.
package drift

import (
	"bytes"
	"maps"
	"slices"
	"strings"
)

// A Version is the generated files of a protocol. Plain machines have no Tables.
type Version struct{ Protocol, Tables []byte }

// A Shift is a name with its old meaning and its new one, in words.
type Shift struct{ Name, Was, Is string }

// Between returns the names that shift, sorted.
func Between(old, fresh Version) (shifts []Shift) {
	switch {
	case old.Protocol == nil || (old.Tables == nil) != (fresh.Tables == nil): // the other realization has another API
	case old.Tables == nil:
		before, after := stateMeanings(old.Protocol), stateMeanings(fresh.Protocol)
		for name, was := range before {
			if is, survives := after[name]; survives && is != was {
				shifts = append(shifts, Shift{name, "the state " + was, "the state " + is})
			}
		}
	case !bytes.Equal(old.Tables, fresh.Tables):
		shifts = compareChoices(readChoices(old), readChoices(fresh))
	}
	slices.SortFunc(shifts, func(a, b Shift) int { return strings.Compare(a.Name, b.Name) })
	return shifts
}

// stateMeanings reads the comments beside the constants of plain machines.
func stateMeanings(text []byte) map[string]string {
	meanings, inside := map[string]string{}, false
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		inside = line == "const (" || inside && line != ")"
		if code, meaning, found := strings.Cut(line, " // "); found && inside {
			meanings[strings.Fields(code)[0]] = meaning
		}
	}
	return meanings
}

// A meaning is what happens in a choice or in a branch, and nowhere else.
type meaning struct {
	events []string
	// traits are the events, the pairs of them in a row, and what comes just before.
	traits map[string]bool
	// positional says that the name tells nothing of it.
	positional bool
}

func (m *meaning) String() string {
	const most = 4
	switch {
	case len(m.events) == 0:
		return "the one in which nothing happens"
	case len(m.events) > most:
		return "the one in which " + strings.Join(m.events[:most], ", ") + " and more"
	}
	return "the one in which " + strings.Join(m.events, ", ")
}

// likeness runs from 0 to 1.
func (m *meaning) likeness(other *meaning) float64 {
	shared := 0
	for trait := range m.traits {
		if other.traits[trait] {
			shared++
		}
	}
	if len(m.traits)+len(other.traits) == 0 {
		return 1
	}
	return float64(shared) / float64(len(m.traits)+len(other.traits)-shared)
}

func compareChoices(old, fresh map[string]*choice) (shifts []Shift) {
	wholes := func(choices map[string]*choice) map[string]*meaning {
		meanings := map[string]*meaning{}
		for name, c := range choices {
			meanings[name] = c.whole
		}
		return meanings
	}
	shifts = compare(wholes(old), wholes(fresh))
	for name, c := range old {
		if fresh[name] != nil {
			shifts = append(shifts, compare(c.branches, fresh[name].branches)...)
		}
	}
	return shifts
}

// compare lets a meaning be edited. It has shifted if nothing of it is left, if it has lost
// something while others came or went, or if another that has changed matches as well.
func compare(old, fresh map[string]*meaning) (shifts []Shift) {
	changed := map[string]bool{}
	for _, names := range []map[string]*meaning{old, fresh} {
		for name := range names {
			changed[name] = old[name] == nil || fresh[name] == nil || !maps.Equal(old[name].traits, fresh[name].traits)
		}
	}
	maps.DeleteFunc(changed, func(_ string, changed bool) bool { return !changed })
	for name := range changed {
		was, is := old[name], fresh[name]
		if was == nil || is == nil || !is.positional {
			continue
		}
		kept := len(slices.DeleteFunc(slices.Clone(was.events), func(e string) bool { return !is.traits[e] }))
		shifted := kept == 0 && len(was.events)+len(is.events) > 0 || kept < len(was.events) && len(old) != len(fresh)
		for rival := range changed {
			if shifted {
				break
			}
			shifted = rival != name && (fresh[rival] != nil && was.likeness(fresh[rival]) >= was.likeness(is) || old[rival] != nil && is.likeness(old[rival]) >= was.likeness(is))
		}
		if shifted {
			shifts = append(shifts, Shift{name, was.String(), is.String()})
		}
	}
	return shifts
}
