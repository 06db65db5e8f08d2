package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func (s *server) DidChangeConfiguration(_ context.Context, params *protocol.DidChangeConfigurationParams) error {
	s.configure(params.Settings)
	return nil
}

// configure takes settings on top of those that came with initialize, and reads the files again.
// Settings with a fault are told to the user, and left out.
func (s *server) configure(settings []byte) (taken []string) {
	flags, err := flagsOf(settings)
	var options *editor.Options
	if err == nil {
		options, err = s.config.Options(slices.Concat(s.firstFlags, flags))
	}
	if err != nil {
		s.tell(protocol.MessageTypeError, "the settings are not taken: %v", err)
		s.rescan()
		return nil
	}
	options.LineEnds = s.abilities.lineEnds
	s.scanning.Lock()
	defer s.scanning.Unlock()
	snapshot, _ := s.current()
	next := snapshot.WithOptions(options)
	next = next.WithDisk(next.Scan(s.roots))
	s.update(func(*editor.Snapshot) *editor.Snapshot { return next })
	return flags
}

// flagsOf turns {"z120c": {"plain": true, "property": ["fifo"]}} into flags. The outer
// object can be left out; then the objects in it are those of other servers.
func flagsOf(settings []byte) (flags []string, err error) {
	var fields map[string]json.RawMessage
	if len(settings) == 0 || string(settings) == "[]" { // Lua's empty table
		return nil, nil
	}
	if json.Unmarshal(settings, &fields) != nil {
		return nil, errors.New("they must be an object, whose keys are the flags of z120c lsp")
	}
	if own, found := fields["z120c"]; found {
		return flagsOf(own)
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		var values []json.RawMessage
		if json.Unmarshal(fields[name], &values) != nil {
			values = []json.RawMessage{fields[name]}
		}
		if name == "properties" {
			name = "property"
		}
		for _, value := range values {
			text := string(value)
			if value[0] == '{' || text == "null" {
				continue
			}
			_ = json.Unmarshal(value, &text) // this unquotes a string, and leaves a number or a truth value as it is
			flags = append(flags, "--"+name+"="+text)
		}
	}
	return flags, nil
}
