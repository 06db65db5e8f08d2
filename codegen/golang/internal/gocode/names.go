// Package gocode is what the two generators of Go share.
//
// A [Scope] turns the names in charts into identifiers. [Messages] infers a type for each
// message from its declaration and its uses, or takes the user's own. [Durations] finds the
// default of each timer. A [Writer] writes code and comments, in which the user's text stays text.
package gocode

import (
	"fmt"
	"go/token"
	"hash/fnv"
	"maps"
	"strings"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/lower/msg"
)

// SetOf returns the words of a text as a set.
func SetOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// A Scope gives different things different identifiers. All that want the same
// one get a suffix from their own key, so no name depends on the order of the
// text, and a new clash breaks the build and does not silently swap two names.
type Scope struct {
	// Taken holds the identifiers that no claim may get.
	Taken  map[string]bool
	claims []claim
}

type claim struct {
	key  string
	name *string
}

// Claim asks for an identifier and stores it in name, where Settle may change it.
// The key tells the thing from all the others in the scope.
func (s *Scope) Claim(name *string, wanted, key string) {
	*name = wanted
	s.claims = append(s.claims, claim{key, name})
}

// Settle gives each claim its identifier.
func (s *Scope) Settle() {
	wanted := make(map[string]int, len(s.claims))
	for _, c := range s.claims {
		wanted[*c.name]++
	}
	for _, c := range s.claims {
		if wanted[*c.name] == 1 && !s.Taken[*c.name] {
			continue
		}
		hash := fnv.New32a()
		base := *c.name
		for wanted[*c.name] > 0 || s.Taken[*c.name] {
			// If the suffix is in use too, the key is hashed in once more.
			_, _ = hash.Write([]byte(c.key + "\x00"))
			folded := (hash.Sum32() >> 16) ^ (hash.Sum32() & 0xFFFF)
			*c.name = fmt.Sprintf("%s_%04x", base, folded)
		}
		wanted[*c.name] = 1
	}
}

// Next returns a scope in which all that this one has settled is taken.
// Names that are claimed there give way to the names here.
func (s *Scope) Next() Scope {
	next := Scope{Taken: map[string]bool{}}
	maps.Copy(next.Taken, s.Taken)
	for _, c := range s.claims {
		next.Taken[*c.name] = true
	}
	return next
}

// methodForms holds the words before and after the subject in a name such as SendPingToServer.
var methodForms = [...]struct{ verb, link string }{
	msg.Send:        {"Send", "To"},
	msg.Receive:     {"Receive", "From"},
	msg.Create:      {"Create", ""},
	msg.Created:     {"CreatedBy", ""},
	msg.Action:      {"Do", ""},
	msg.StartTimer:  {"Start", ""},
	msg.StopTimer:   {"Stop", ""},
	msg.Timeout:     {"Timeout", ""},
	msg.Output:      {"Send", "ToEnv"},
	msg.Input:       {"Receive", "FromEnv"},
	msg.Lost:        {"SendLost", ""},
	msg.Found:       {"ReceiveFound", ""},
	msg.SelfSend:    {"Send", "ToSelf"},
	msg.SelfReceive: {"Receive", "FromSelf"},
}

// MethodName returns the name of the method for an event, from the words for its subject and its peer.
func MethodName(kind msg.Kind, subject, peer string) string {
	return methodForms[kind].verb + subject + methodForms[kind].link + peer
}

// Word returns the part of an identifier that stands for a name.
func Word(name string) string { return naming.Exported(naming.Camel(name)) }

// PackageName makes the name of a package out of that of a folder.
func PackageName(folder string) string {
	name := strings.ToLower(strings.Join(naming.Words(folder), ""))
	cannotBeImported := name == "main" || name == "documentation" || name == "init"
	if !token.IsIdentifier(name) || cannotBeImported {
		return "protocol" + name
	}
	return name
}

// BaseName returns the last element of a path, as any system writes it.
func BaseName(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }
