package golang

import (
	"fmt"
	"hash/fnv"
	"strings"
	"unicode"
	"unicode/utf8"
)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var initialisms = setOf("API CPU DNS HTTP ID IP JSON OK RPC SQL TCP TLS UDP UI URL UUID XML")

// reserved holds what the runtime exports, and what every package has.
var reserved = setOf(`Transport Link Endpoint Packet MemoryTransport TCPTransport NATSTransport
	RunOption WithObserver Observer LogObserver TraceEvent TraceWriter NewTraceWriter
	InstanceError ErrProtocol ErrVersion Timer Run Handlers`)

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// camel joins a text's words as Go does: connect_req and CONNECT_REQ give ConnectReq. It cuts a long text short.
func camel(text string) string {
	const longest = 48
	var b strings.Builder
	for _, word := range words(text) {
		if b.Len() > 0 && b.Len()+len(word) > longest {
			break
		}
		upper := strings.ToUpper(word)
		if initialisms[upper] {
			b.WriteString(upper)
			continue
		}
		first, size := utf8.DecodeRuneInString(word)
		rest := word[size:]
		if word == upper {
			rest = strings.ToLower(rest)
		}
		b.WriteString(string(unicode.ToUpper(first)) + rest)
	}
	return b.String()
}

// exported puts an X before a name that begins with a digit, or in a script without capitals.
func exported(name string) string {
	if first, _ := utf8.DecodeRuneInString(name); !unicode.IsUpper(first) {
		return "X" + name
	}
	return name
}

// A scope gives different things different identifiers. All that want the same
// one get a suffix from their own key, so no name depends on the order of the
// text, and a new clash breaks the build and does not silently swap two names.
type scope struct {
	taken  map[string]bool
	claims []claim
}

type claim struct {
	key  string
	name *string
}

// claim asks for the identifier in name, which settle may change.
func (s *scope) claim(name *string, wanted, key string) {
	*name = wanted
	s.claims = append(s.claims, claim{key, name})
}

func (s *scope) settle() {
	wanted := make(map[string]int, len(s.claims))
	for _, c := range s.claims {
		wanted[*c.name]++
	}
	for _, c := range s.claims {
		if wanted[*c.name] == 1 && !s.taken[*c.name] {
			continue
		}
		hash := fnv.New32a()
		for base := *c.name; wanted[*c.name] > 0 || s.taken[*c.name]; {
			_, _ = hash.Write([]byte(c.key + "\x00"))
			*c.name = fmt.Sprintf("%s_%04x", base, hash.Sum32()>>16^hash.Sum32()&0xFFFF)
		}
		wanted[*c.name] = 1
	}
}
