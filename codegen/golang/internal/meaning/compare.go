package meaning

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"sync"
)

// A Version holds the generated files of a protocol. Plain machines have no Tables.
type Version struct {
	Protocol []byte
	Tables   []byte
}

// A Change is a name with its old meaning and its new one, in words.
type Change struct {
	Name    string
	Was, Is string
}

// Changes returns the names that both versions have with different meanings, sorted by name.
func Changes(old, fresh Version) []Change {
	isSameRealization := (old.Tables == nil) == (fresh.Tables == nil)
	if old.Protocol == nil || !isSameRealization {
		return nil // the other realization has another API, so no handler would compile
	}

	var changes []Change
	if old.Tables == nil {
		changes = changedStates(old, fresh)
	} else {
		changes = changedChoices(old, fresh)
	}
	slices.SortFunc(changes, func(a, b Change) int { return strings.Compare(a.Name, b.Name) })
	return changes
}

// readBoth reads two versions at the same time, since parsing is most of the work.
func readBoth[T any](old, fresh Version, read func(Version) T) (before, after T) {
	var reading sync.WaitGroup
	reading.Go(func() { before = read(old) })
	after = read(fresh)
	reading.Wait()
	return before, after
}

func changedStates(old, fresh Version) []Change {
	if bytes.Equal(old.Protocol, fresh.Protocol) {
		return nil
	}
	before, after := readBoth(old, fresh, readStates)

	var changes []Change
	for name, was := range before {
		if is, survives := after[name]; survives && is != was {
			changes = append(changes, Change{name, "the state " + was, "the state " + is})
		}
	}
	return changes
}

// changedChoices compares the choices with each other, and the branches of each choice with each other.
func changedChoices(old, fresh Version) []Change {
	if bytes.Equal(old.Tables, fresh.Tables) {
		return nil
	}
	before, after := readBoth(old, fresh, choicesOf)

	changes := compare(before.types, after.types)
	for name, branches := range before.branches {
		changes = append(changes, compare(branches, after.branches[name])...)
	}
	return changes
}

// A meaning is what happens in a choice or in a branch, and nowhere else.
type meaning struct {
	events []string
	// traits are what two meanings are compared by: each event, each pair of events
	// in a row, and for a choice the event just before it.
	traits map[string]bool
	// positional says that the name tells nothing of the events.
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

// similarity returns the Jaccard index of the traits, which runs from 0 to 1.
func (m *meaning) similarity(other *meaning) float64 {
	shared := 0
	for trait := range m.traits {
		if other.traits[trait] {
			shared++
		}
	}
	union := len(m.traits) + len(other.traits) - shared
	if union == 0 {
		return 1
	}
	return float64(shared) / float64(union)
}

// A comparison is of names that could be taken for each other: all the choices, or the branches of one.
type comparison struct {
	old, fresh map[string]*meaning
	// touched are the names that came, went or have other traits.
	touched []string
}

func compare(old, fresh map[string]*meaning) []Change {
	c := comparison{old: old, fresh: fresh}
	for name, was := range old {
		if is := fresh[name]; is == nil || !maps.Equal(was.traits, is.traits) {
			c.touched = append(c.touched, name)
		}
	}
	for name := range fresh {
		if old[name] == nil {
			c.touched = append(c.touched, name)
		}
	}

	var changes []Change
	for _, name := range c.touched {
		was, is := old[name], fresh[name]
		if was != nil && is != nil && is.positional && c.isReplaced(name) {
			changes = append(changes, Change{name, was.String(), is.String()})
		}
	}
	return changes
}

// isReplaced reports whether a name stands for another thing, and not for an edit of the same thing.
// Nothing in the text tells the two apart for sure, so it says yes where there is doubt.
func (c *comparison) isReplaced(name string) bool {
	was, is := c.old[name], c.fresh[name]
	kept := 0
	for _, event := range was.events {
		if is.traits[event] {
			kept++
		}
	}
	nothingIsKept := kept == 0 && len(was.events)+len(is.events) > 0
	// When a frame comes or goes, those after it get other numbers.
	mayBeRenumbered := kept < len(was.events) && len(c.old) != len(c.fresh)
	return nothingIsKept || mayBeRenumbered || c.hasRival(name)
}

// hasRival reports whether a name's old meaning could as well have gone to another
// name, or its new meaning have come from one.
func (c *comparison) hasRival(name string) bool {
	was, is := c.old[name], c.fresh[name]
	own := was.similarity(is)
	for _, rival := range c.touched {
		if rival == name {
			continue
		}
		if heir := c.fresh[rival]; heir != nil && was.similarity(heir) >= own {
			return true
		}
		if source := c.old[rival]; source != nil && is.similarity(source) >= own {
			return true
		}
	}
	return false
}
